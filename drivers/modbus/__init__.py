"""Modbus TCP, RTU and ASCII, and the profiles of models that speak them."""
