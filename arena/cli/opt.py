"""`arena opt`."""

from arena.cli import flags
from arena.cli.terminal import terminal
from arena.evaluation import opt
from arena.files import load, place_of
from arena.reports.summary import describe_optimum


def command(
    file: flags.File, seconds: flags.OptSeconds = None, as_json: flags.Json = False
) -> None:
    """Find the offline optimum of each instance in a file."""
    with terminal(as_json) as out:
        instances = load(file)
        for index, instance in enumerate(instances):
            place, problem = place_of(file, index, len(instances)), instance.problem
            if problem.solve is None:
                out.record({"problem": problem.name, "opt": None, "lower": None, "upper": None})
                out.show(f"{place}: {problem.name} has no OPT; the total cost is judged")
                continue
            with out.progress(f"solving {place}", None):
                optimum = opt(instance, seconds=seconds)
            out.record({"problem": problem.name, **optimum.to_json()})
            out.show(f"{place}: OPT {describe_optimum(optimum)}")
