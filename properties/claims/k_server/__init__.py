"""The claims about the k-server problem and paging."""

from properties.claims.k_server.general_metrics import CLAIMS

__all__ = ["CLAIMS"]
