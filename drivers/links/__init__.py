"""Serial ports and TCP connections, and the rules for talking over them."""
