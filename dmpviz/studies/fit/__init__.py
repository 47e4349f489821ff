"""Estimating a model's rates from outbreaks that were observed."""
