"""The claims about Steiner tree leasing."""

from properties.claims.steiner_leasing.algorithms import CLAIMS

__all__ = ["CLAIMS"]
