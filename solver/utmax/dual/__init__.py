"""The upper bound: a price on each UE, and the best that each node could do at those prices."""
