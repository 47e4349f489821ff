"""Results as files and as code, to take away."""
