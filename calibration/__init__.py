"""Method 7E and its relatives: the plan, the limits and the judge. No I/O and no clock."""
