"""Saving the input on which an algorithm took its process down."""

from pathlib import Path
from typing import Any

from arena.io.files import write_json
from arena.io.witness import name_for
from arena.model.events import Signal, Wait
from arena.model.instance import Instance


def save_last_input(entries: list[Any], destination: str, what: str) -> str:
    """Write what `last_input` has recorded as an instance file, and return a message about it."""
    (problem, name), setting, *played = entries
    events = [event for entry in played for event in (entry if type(entry) is list else [entry])]
    requests = [event for event in events if not isinstance(event, Signal | Wait)]
    instance = Instance(problem, setting, tuple(requests))
    # An unfinished input may need one more request, as in matching.
    whole = instance.with_requests(requests) or instance.with_requests(requests + requests[-1:])
    document = (whole or instance).to_json() | {"note": f"{name} {what}."}
    path = destination or Path("witnesses", f"{name_for(document)}.crash.json")
    write_json(document, path)
    return f"error: {name} {what}. Its input is in {path}"
