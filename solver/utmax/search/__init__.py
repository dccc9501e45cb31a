"""Finding good schemes: node prices for a start, then chains of moves."""
