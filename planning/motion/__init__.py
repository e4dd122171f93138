"""Motion in production: stored arm paths for the palletiser, and tool paths on parts' meshes."""
