"""A job from `queued` to its end. The queue is a table, so each step is a transaction of the store."""
