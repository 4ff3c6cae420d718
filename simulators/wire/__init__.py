"""Ports, buses and their faults: all that lies between an instrument and a driver."""
