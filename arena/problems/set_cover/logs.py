"""How a request log becomes an instance."""

from arena.io.readers.log_format import LogFormat


class SetCoverLog(LogFormat):
    """Each row holds the number of the element to cover."""

    request_key = "element"
