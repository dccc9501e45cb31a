"""Generalized Benders Decomposition: a master chooses the association, and water filling gives cuts."""
