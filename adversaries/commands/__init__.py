"""The commands `arena play`, `arena attack`, `arena solve` and `arena train`."""
