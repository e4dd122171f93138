"""The planners, as a plain library: nothing here imports Django, Celery or Channels."""
