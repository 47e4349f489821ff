"""The Paper figures page."""
