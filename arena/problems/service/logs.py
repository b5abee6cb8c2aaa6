"""Builds a service instance from a request log."""

from typing import Any

from arena.io.readers.log_format import clairvoyance_option
from arena.io.readers.options import ReadOptions
from arena.io.readers.spaces import Space
from arena.problems.k_server.logs import ServerLog


class ServiceLog(ServerLog):
    """Reads a log as for k-server, but requests may wait, and there is one server by default."""

    options = ("k", "start", "clairvoyant")
    waiting = True
    _default_for_traces = False

    def setting(self, space: Space, options: ReadOptions) -> dict[str, Any]:
        servers = self.starts(space, options)
        return {"metric": space.metric, "servers": servers, **clairvoyance_option(options)}
