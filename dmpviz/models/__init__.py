"""What spreads, and by which rules."""
