"""`arena run`."""

from typing import Annotated, Any

from typer import Option

from arena.base.errors import about
from arena.base.options import parse_options
from arena.cli import flags
from arena.cli.inputs import read_input
from arena.cli.outputs import check_outputs
from arena.cli.terminal import INTERRUPTED, VIOLATION, terminal
from arena.engine.evaluation import evaluate, repeatable
from arena.engine.expectation import SAMPLES
from arena.engine.factory import load_algorithm
from arena.io.checkpoints import Checkpoint
from arena.io.files import place_of, write_json
from arena.io.witness import witness_of
from arena.reports.summary import describe_result


def command(
    file: flags.Data,
    algorithm: flags.Algorithm,
    params: flags.Params = None,
    problem: flags.DataProblem = None,
    metric: flags.MetricFile = None,
    setting: flags.SettingFile = None,
    reading: flags.Reading = None,
    no_opt: Annotated[bool, Option("--no-opt", help="Skip the offline optimum.")] = False,
    steps: Annotated[bool, Option("--steps", help="Show the run step by step.")] = False,
    seconds: flags.OptSeconds = None,
    seed: flags.Seed = 0,
    samples: flags.Samples = SAMPLES,
    witness: flags.Witness = None,
    as_json: flags.Json = False,
) -> None:
    """Referee an algorithm on each instance in a file."""
    with terminal(as_json) as out:
        options = parse_options(params or (), "--param")
        check_outputs([witness], reading=[file, metric, setting, algorithm, options])
        instances = read_input(out, file, problem, metric, setting, reading, algorithm)
        places = [place_of(file, index, len(instances)) for index in range(len(instances))]
        problems = dict.fromkeys(instance.problem for instance in instances)
        factories = {each: load_algorithm(each, algorithm, options) for each in problems}
        witnesses: list[Any] = []
        checkpoint = Checkpoint(witness, "run")
        try:
            for place, instance in zip(places, instances, strict=True):
                with about(place):
                    result = evaluate(
                        instance,
                        factories[instance.problem],
                        seed=seed,
                        samples=samples,
                        with_opt=not no_opt,
                        track=out.track,
                        seconds=seconds,
                    )
                    result = repeatable(result)
                out.record(result.to_json())
                out.show(f"{place}: {algorithm} on {len(instance.requests)} requests")
                out.show(*describe_result(result, steps=steps))
                if result.fault:
                    out.status = VIOLATION
                if witness:
                    witnesses.append(witness_of(result))
                    checkpoint.offer(lambda: witnesses)
        except KeyboardInterrupt:
            out.remark("Interrupted.")
            out.status = INTERRUPTED
        if witness and witnesses:
            write_json(witnesses if len(instances) > 1 else witnesses[0], witness)
            out.show(f"witness: {witness}")
