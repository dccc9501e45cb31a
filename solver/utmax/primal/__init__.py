"""Finding good schemes. Nothing here proves anything."""
