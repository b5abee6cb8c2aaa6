"""Search for bad instances. It knows nothing of the algorithm but what a run shows."""
