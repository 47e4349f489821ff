"""The Patient zero page."""
