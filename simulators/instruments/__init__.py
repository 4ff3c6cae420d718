"""Each instrument's side of the wire, written from its documents and not from our drivers."""
