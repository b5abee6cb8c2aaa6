"""The bottom layer: exact numbers, errors, checked fields, and the copying of state."""
