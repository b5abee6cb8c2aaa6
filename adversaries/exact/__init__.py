"""Exact worst cases of small games."""
