"""`up`: runs the broker, web server, worker and executor as one. It imports no Django."""
