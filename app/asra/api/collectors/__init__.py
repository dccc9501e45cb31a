"""Metrics that are read from the store when Prometheus asks."""
