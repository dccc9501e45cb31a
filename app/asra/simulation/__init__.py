"""Generated networks, and the studies that run on them."""
