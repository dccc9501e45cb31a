"""Supervised child processes. Anything that is slow, large or native runs in one, not in the service."""
