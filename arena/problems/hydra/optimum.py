"""The Hydra game has no offline optimum: bounds apply to the player's total cost itself."""

solve = None
