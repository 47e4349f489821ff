"""Every decision on what a column of a table is."""
