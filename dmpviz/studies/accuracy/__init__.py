"""How far a result is from Monte Carlo, and how far to trust it."""
