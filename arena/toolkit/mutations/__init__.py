"""Ways to vary an instance, from which each problem picks the moves of its search."""
