"""The scheme-planning service of a self-optimising network."""
