"""The quality checks of Method 7E, each worked out from the logbook."""
