"""The offline optimum of problems in which waiting requests are served in groups."""
