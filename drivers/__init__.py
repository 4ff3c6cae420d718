"""Links, wire protocols and instrument models."""
