"""The arithmetic of the test methods, with units and constants. No I/O and no clock."""
