"""Dynamic message passing, with a scheme for each kind of model. docs/method.md derives them."""
