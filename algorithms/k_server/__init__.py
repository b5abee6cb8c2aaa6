"""Paging and k-server algorithms."""
