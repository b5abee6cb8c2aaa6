"""Builds an instance of non-metric facility location from a request log."""

from arena.io.readers.log_format import LogFormat


class ClientLog(LogFormat):
    """Reads a log in which each row holds the number of the client to connect."""

    request_key = "client"
