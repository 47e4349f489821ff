"""The numbers behind the Learn page."""
