"""The pages. Each reads a request, calls a service and picks a template."""
