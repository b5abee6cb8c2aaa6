"""Players of the Hydra game."""
