"""The arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from arena.base.options import parse_options
from arena.engine.expectation import MAX_SAMPLES

File = Annotated[Path, Argument(metavar="FILE", help="An instance file, or - for standard input.")]
Data = Annotated[
    Path,
    Argument(metavar="FILE", help="Instances, a log or another format; - is standard input."),
]
DataProblem = Annotated[
    str | None, Option("--problem", metavar="P", help="The problem that a log is an input of.")
]
MetricFile = Annotated[
    Path | None,
    Option("--metric", metavar="FILE", help="A log's places, edges, distances or graph."),
]
Reading = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="How to read the file, such as k=4 or dates=dmy."),
]
ProblemName = Annotated[str, Argument(metavar="PROBLEM", help="See `arena list`.")]

Algorithm = Annotated[
    str,
    Option("--algorithm", "-a", metavar="A", help="A name from `arena list`, or file.py:Class."),
]
Params = Annotated[
    list[str] | None, Option("--param", metavar="KEY=VALUE", help="A parameter of the algorithm.")
]
Sizes = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="A size or option, such as k=4.")
]
SettingFile = Annotated[
    Path | None, Option("--setting", metavar="FILE", help="Use the setting of this instance.")
]
Requests = Annotated[int | None, Option(metavar="N", min=1, help="The most requests to make.")]
Seconds = Annotated[float | None, Option(metavar="S", help="How long to search; by default 10.")]
OptSeconds = Annotated[
    float | None, Option("--seconds", metavar="S", help="The time for OPT; by default 30.")
]
Seed = Annotated[int, Option(metavar="N", help="The seed of every random choice.")]
Samples = Annotated[
    int,
    Option(
        metavar="N",
        min=2,
        max=MAX_SAMPLES,
        help="Runs to average if the exact expectation is too large.",
    ),
]
Witness = Annotated[Path | None, Option("--out", metavar="FILE", help="Write the witness here.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object a line.")]


def options(sizes: list[str] | None, setting: Path | None, requests: int | None) -> dict[str, Any]:
    """`--set`, `--setting` and `--requests` as the options of an episode or a fuzzer."""
    given = {"setting": setting, "requests": requests}
    return parse_options(sizes or (), "--set") | {k: v for k, v in given.items() if v is not None}
