"""Sweeps: play every combination of algorithms, adversaries, sizes and seeds, and compare them.

The combinations form a grid, and each cell of the grid is one game.
"""
