"""Text, workbooks and Parquet, all as one grid of cells."""
