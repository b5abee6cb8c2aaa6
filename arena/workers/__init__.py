"""Running many tasks on many cores or machines, and keeping their results."""
