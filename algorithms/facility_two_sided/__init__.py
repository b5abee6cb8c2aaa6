"""Algorithms for facility location with two-sided delay."""
