"""Logs and worksheets from outside the daemon."""
