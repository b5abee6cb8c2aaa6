"""Running an algorithm: one run, the distribution of its runs, and an episode."""
