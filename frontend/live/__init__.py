"""The WebSockets: a snapshot, then numbered events."""
