"""The worksheets of Methods 1 to 5."""
