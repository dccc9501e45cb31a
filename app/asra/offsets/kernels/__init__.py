"""The compiled part of the fit: the handover rule, the cells' utility, and the search over moves."""
