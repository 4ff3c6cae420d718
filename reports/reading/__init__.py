"""Logs, plant exports and worksheets' rows, read from other people's files."""
