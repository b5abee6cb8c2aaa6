"""Adversaries that follow a construction, a file for each."""
