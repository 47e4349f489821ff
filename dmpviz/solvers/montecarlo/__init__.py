"""Monte Carlo. It checks DMP, so it shares no update code with it."""
