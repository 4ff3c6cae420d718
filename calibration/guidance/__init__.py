"""What to tell the tester: the next step, how it is going, and what looks wrong."""
