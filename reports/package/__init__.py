"""The data package: what a tester hands to an agency."""
