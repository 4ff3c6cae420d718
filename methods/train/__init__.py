"""A live isokinetic train: a state machine over the meter box's readings and the tester's events. No I/O, no clock."""
