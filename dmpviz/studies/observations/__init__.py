"""From tables of moves and tests to the evidence that `fit` and `infer` work on."""
