"""Online algorithms from the literature, with a folder per problem and a file per algorithm."""

from arena.base import siblings

siblings.share_name(globals())
