"""Rows and columns of text: splitting them, and telling what each column holds."""
