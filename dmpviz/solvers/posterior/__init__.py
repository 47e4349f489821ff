"""Whole outbreaks given what was observed: their likelihood, and draws from their posterior."""
