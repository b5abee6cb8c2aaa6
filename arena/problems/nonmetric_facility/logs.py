"""How a request log becomes an instance."""

from arena.io.readers.log_format import LogFormat


class ClientLog(LogFormat):
    """Each row holds the number of the client to connect."""

    request_key = "client"
