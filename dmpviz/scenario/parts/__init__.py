"""The four parts of a scenario. Each declares its own fields, and checks them together."""
