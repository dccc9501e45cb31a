"""Settle how much weight can be served, and prove it."""
