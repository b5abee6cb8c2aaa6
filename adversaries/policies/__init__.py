"""Policies: functions from observations to actions, their files, and playing them."""
