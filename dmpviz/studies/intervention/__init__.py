"""Choosing nodes to vaccinate, or to start from."""
