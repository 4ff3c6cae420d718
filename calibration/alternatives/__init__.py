"""The alternative systems and procedures that a plan may choose, each with its limits."""
