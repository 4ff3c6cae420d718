"""What `verify` is looking for."""


class Fault(Exception):
    """The first thing found that is not as it was recorded. Its text names the place and the difference."""
