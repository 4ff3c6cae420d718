"""Modbus servers: the framings, a generic device, and the register images of real models."""
