"""Laboratory: Methods 3, 6, 7, 8, 10A and 10B."""
