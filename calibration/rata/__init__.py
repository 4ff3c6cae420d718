"""A RATA as it happens: each of the plant's CEMS against the test's own runs. The arithmetic is `methods.rata`."""
