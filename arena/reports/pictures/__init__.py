"""Pictures of witnesses, sweeps and training runs. They need matplotlib, from the `plot` extra."""
