"""Algorithms for facility location with deadlines or delay."""
