"""What the problems share in which things are bought once and kept for ever."""
