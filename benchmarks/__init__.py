"""Measurements beside our peers, in one run. docs/performance.md explains them."""
