"""Three independent ways to the same marginals: DMP, Monte Carlo and enumeration."""
