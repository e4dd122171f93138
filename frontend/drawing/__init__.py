"""SVG drawings of products and of the floor."""
