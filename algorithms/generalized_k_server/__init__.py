"""Algorithms for the generalized k-server problem in uniform metrics."""
