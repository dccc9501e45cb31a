"""LTE measurement report (MRO) files."""
