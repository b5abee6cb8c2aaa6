"""Builds a set cover instance from a request log."""

from arena.io.readers.log_format import LogFormat


class SetCoverLog(LogFormat):
    """Reads a log in which each row holds the number of the element to cover."""

    request_key = "element"
