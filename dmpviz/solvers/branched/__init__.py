"""Branched DMP: the likeliest early outcomes are kept apart, and each is finished by plain DMP."""
