"""Instruments that speak in text, a module for each protocol."""
