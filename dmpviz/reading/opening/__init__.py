"""From a file's bytes to its text, and to the reader for its format."""
