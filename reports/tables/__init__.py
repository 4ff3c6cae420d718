"""One reader for logs, plant exports and point tables as they are really saved.

`text` and `workbook` turn bytes into pages of rows. `grid` finds the table on them, by its `headings`.
`numbers`, `times` and `status` read a column each, and `series` puts those together as readings over time.
"""
