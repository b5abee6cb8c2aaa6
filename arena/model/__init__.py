"""What a problem, an instance, a solution and an algorithm are."""
