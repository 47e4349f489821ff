"""Finding where an outbreak began."""
