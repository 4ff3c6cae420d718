"""Combustion sources, flares and oxidizers."""
