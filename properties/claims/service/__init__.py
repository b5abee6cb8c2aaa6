"""The claims about online service."""

from properties.claims.service.baselines import CLAIMS

__all__ = ["CLAIMS"]
