"""When each row was taken: which columns say so, how a cell is written, and what only the whole column can settle."""
