"""Plotly charts, with a file for each page."""
