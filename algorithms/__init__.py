"""Online algorithms from the literature: a folder for each problem, a file for each."""
