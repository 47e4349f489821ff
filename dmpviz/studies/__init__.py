"""What is built from several solves."""
