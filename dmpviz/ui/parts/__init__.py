"""Widgets, charts and menus that several pages use."""
