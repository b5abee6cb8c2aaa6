"""Pictures of runs. They need the `plot` extra."""
