"""Online algorithms from the literature, with a folder per problem and a file per algorithm."""
