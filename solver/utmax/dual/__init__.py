"""Upper bounds from prices: on the nodes (the convex relaxation), then on the UEs (the Lagrangian)."""
