"""Readers that turn files in other formats into instances."""
