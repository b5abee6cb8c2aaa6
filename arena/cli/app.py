"""The `arena` command."""

import sys
from importlib import metadata
from typing import Annotated

import typer

from arena.model import registry

SUMMARIES = {
    "list": "List the problems, algorithms, adversaries and claims.",
    "opt": "Find the offline optimum of each instance in a file.",
    "run": "Referee an algorithm on each instance in a file.",
    "play": "Play one match against an adversary.",
    "fuzz": "Try to break feasibility, the claims and your bound.",
    "attack": "Search for the worst instance of a given size.",
    "solve": "Find the exact competitive ratio on a small setting.",
    "train": "Learn an adversary, or an algorithm.",
    "sweep": "Play a grid of algorithms, adversaries, sizes and seeds.",
    "verify": "Check a witness with the referee alone.",
    "report": "Draw a witness, a learning curve or a sweep.",
    "convert": "Turn a log or another format into an instance.",
    "lp": "Solve the factor-revealing LPs for facility location.",
}


def _version(asked: bool) -> None:
    if asked:
        print(f"arena {metadata.version('online-arena')}")
        raise typer.Exit


def _placeholder() -> None:
    """Stands in for a command that is only listed, so that `--help` need not import it."""


def build(arguments: list[str]) -> typer.Typer:
    """Build the shell. If the arguments name a command, only that command is imported."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

    @app.callback()
    def shell(
        version: Annotated[
            bool,
            typer.Option("--version", callback=_version, is_eager=True, help="Print the version."),
        ] = False,
    ) -> None:
        """Break online algorithms. Exit status: 0 fine, 1 a violation, 2 bad input or usage."""

    if arguments[:1] == ["--"]:
        arguments = arguments[1:]
    commands = registry.entries("commands")
    named = [name for name in arguments[:1] if name in commands]
    for name in named or [*SUMMARIES, *sorted(commands.keys() - SUMMARIES.keys())]:
        only_listed = not named and name in SUMMARIES
        function = _placeholder if only_listed else registry.load(commands[name])
        app.command(name, short_help=SUMMARIES.get(name))(function)
    return app


def main() -> None:
    build(sys.argv[1:])(prog_name="arena")
