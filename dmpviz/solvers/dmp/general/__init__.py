"""The solver for any rule model: signed histories, summed by halving time."""
