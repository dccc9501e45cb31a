"""Finding good schemes, which are the lower bound. Nothing here proves anything."""
