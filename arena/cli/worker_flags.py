"""The options of the commands that can run on many cores or machines."""

from pathlib import Path
from typing import Annotated

from typer import Option

Jobs = Annotated[int | None, Option(metavar="N", help="Work in this many local processes.")]
Cluster = Annotated[str | None, Option(metavar="ADDRESS", help="Work on this Dask cluster.")]
Database = Annotated[
    Path | None,
    Option("--db", metavar="FILE", help="Keep finished work in this SQLite file, and resume it."),
]
Corpus = Annotated[
    Path | None, Option(metavar="DIR", help="Keep the worst instances here, and try them first.")
]
