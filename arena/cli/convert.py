"""`arena convert`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from arena.cli import flags
from arena.cli.inputs import read_input
from arena.cli.outputs import check_outputs
from arena.cli.terminal import terminal
from arena.io.files import layout, write_json


def command(
    file: flags.Data,
    problem: flags.DataProblem = None,
    metric: flags.MetricFile = None,
    setting: flags.SettingFile = None,
    reading: flags.Reading = None,
    target: Annotated[
        Path | None, Option("--out", metavar="FILE", help="Write here, not to standard output.")
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """Turn a request log, a metric, a cache trace or a benchmark file into an instance.

    A log is a table, such as CSV, xlsx or Parquet, and needs --problem or --setting.
    A metric is a table of places, edges or
    distances, a TSPLIB file or a networkx graph. The benchmarks are Solomon, OR-Library, SteinLib
    and k-server files. The format is told from the content, and where a reading is ambiguous,
    the message names the option that settles it. Of an instance file, only the problem, the
    setting, the requests and the points' names are written.
    """
    with terminal(as_json) as out:
        check_outputs([target], reading=[file, metric, setting])
        instances = read_input(out, file, problem, metric, setting, reading)
        documents = [instance.to_json() for instance in instances]
        data = documents if len(documents) > 1 else documents[0]
        if target:
            write_json(data, target)
            for instance in instances:
                name, count = instance.problem.name, len(instance.requests)
                out.record({"problem": name, "requests": count, "out": str(target)})
                out.show(f"{target}: an instance of {name} with {count} requests")
        elif as_json:
            for document in documents:
                out.record(document)
        else:
            print(layout(data), file=out.stdout)
