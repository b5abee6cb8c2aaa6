"""Offline Steiner tree approximations in a metric, which online algorithms use as subroutines."""
