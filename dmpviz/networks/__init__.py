"""Networks as flat arrays, the bundled ones, generators and layouts."""
