"""How a request log becomes an instance of this problem."""

from arena.io.readers.log_format import LogFormat


class HydraLog(LogFormat):
    """Each row holds the number of the node to kill."""

    request_key = "kill"
