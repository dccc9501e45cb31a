"""The algorithms that `Options.algorithm` names. Each reads as the list of its steps."""
