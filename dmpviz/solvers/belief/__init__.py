"""Belief propagation over whole histories, with observations as factors on the nodes."""
