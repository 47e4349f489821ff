"""The Intervene page."""
