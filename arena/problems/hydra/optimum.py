"""The Hydra game has no offline optimum: a player's total cost is judged alone."""

solve = None
