"""Worksheets at the command line, and their page of the manual."""
