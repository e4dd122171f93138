"""3D printers behind OctoPrint."""
