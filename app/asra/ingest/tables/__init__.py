"""CSV, TSV, xlsx and Parquet: a file becomes a grid of text, and the grid becomes reports."""
