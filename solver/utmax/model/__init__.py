"""The problem, the options and the result, with the model's formulas in plain numpy. No kernel is here."""
