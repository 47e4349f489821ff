"""Dynamic message passing. `dispatch` picks the scheme; docs/method.md derives them."""
