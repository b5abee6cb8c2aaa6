"""The commands `arena play`, `arena attack` and `arena solve`."""
