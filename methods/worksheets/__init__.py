"""Worksheets: each kind is a sheet of keys, and a function that works it out."""
