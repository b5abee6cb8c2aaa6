"""`arena opt`."""

from arena.base.time_limits import hurry_solvers
from arena.cli import flags
from arena.cli.inputs import read_input
from arena.cli.terminal import INTERRUPTED, terminal
from arena.engine.evaluation import opt
from arena.io.files import place_of
from arena.reports.summary import describe_optimum


def command(
    file: flags.Data,
    problem_name: flags.DataProblem = None,
    metric: flags.MetricFile = None,
    setting: flags.SettingFile = None,
    reading: flags.Reading = None,
    seconds: flags.OptSeconds = None,
    as_json: flags.Json = False,
) -> None:
    """Find the offline optimum of each instance in a file."""
    with terminal(as_json) as out:
        instances = read_input(out, file, problem_name, metric, setting, reading)

        def stop() -> None:
            out.status = INTERRUPTED
            hurry_solvers()

        for index, instance in enumerate(instances):
            if out.status == INTERRUPTED:
                break
            place, problem = place_of(file, index, len(instances)), instance.problem
            if problem.solve is None:
                out.record({"problem": problem.name, "opt": None, "lower": None, "upper": None})
                out.show(f"{place}: {problem.name} has no OPT; the total cost is judged")
                continue
            with out.progress(f"solving {place}", None), out.on_interrupt(stop):
                optimum = opt(instance, seconds=seconds)
            out.record({"problem": problem.name, **optimum.to_json()})
            out.show(f"{place}: OPT {describe_optimum(optimum)}")
