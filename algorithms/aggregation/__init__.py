"""Algorithms for multilevel aggregation."""
