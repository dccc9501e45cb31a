"""Accepted work: its store, its queue, and the processes that do it."""
