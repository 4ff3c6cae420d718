"""A simulated trailer: its physics, and the side of the wire that its instruments speak."""
