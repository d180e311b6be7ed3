"""Co-synthesis for plants of any size: a local cover, and the rest on decision diagrams."""
