"""What to run, as one value that fits in a link, a file or a command's flags."""
