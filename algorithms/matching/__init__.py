"""Algorithms for matching with delays."""
