"""The store is the truth about every job. Its functions run inside the caller's transaction."""
