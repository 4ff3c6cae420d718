"""ADAM-4000 modules in their ASCII protocol, DCON."""
