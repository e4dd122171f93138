"""One team's own planning. Nothing here knows of another team's workspace or task."""
