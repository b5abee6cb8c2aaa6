"""`arena play`."""

from typing import Annotated

from typer import Option

from adversaries.match import drive, start_match
from arena.base.options import parse_options
from arena.cli import flags
from arena.cli.terminal import VIOLATION, terminal
from arena.engine.expectation import SAMPLES
from arena.engine.factory import load_algorithm
from arena.io.files import check_writable
from arena.io.witness import save_witness
from arena.reports.steps import MAX_ROWS
from arena.reports.summary import describe_result


def command(
    problem: flags.ProblemName,
    algorithm: flags.Algorithm,
    adversary: Annotated[
        str, Option(metavar="B", help="A name from `arena list`, file.py:Class, or a saved policy.")
    ],
    params: flags.Params = None,
    sizes: flags.Sizes = None,
    setting: flags.SettingFile = None,
    requests: flags.Requests = None,
    adaptive: Annotated[
        bool, Option("--adaptive", help="Show the adversary one run, not the distribution.")
    ] = False,
    seed: flags.Seed = 0,
    samples: flags.Samples = SAMPLES,
    witness: flags.Witness = None,
    as_json: flags.Json = False,
) -> None:
    """Play one match against an adversary. With `--adversary human`, you make the requests."""
    with terminal(as_json) as out:
        if witness:
            check_writable(witness, reading=setting)
        factory = load_algorithm(problem, algorithm, parse_options(params or (), "--param"))
        options = flags.options(sizes, setting, requests)
        opponent, episode = start_match(factory, adversary, options, seed, adaptive, samples)
        if adversary == "human":
            drive(opponent, episode)  # A progress bar would write over the prompt.
        else:
            with out.progress("playing", episode.config.horizon) as progress:
                drive(opponent, episode, progress)
        with out.progress("judging", None):
            result = episode.result()

        count = len(result.instance.requests)
        out.record({**result.to_json(), "adversary": adversary, "seed": seed})
        out.show(f"{problem}: {algorithm} against {adversary}, {count} requests")
        out.show(*describe_result(result, steps=count <= MAX_ROWS))
        if opponent.remark:
            out.remark(f"{adversary}: {opponent.remark}")
        if witness:
            save_witness(result, witness)
            out.show(f"witness: {witness}")
        if result.fault:
            out.status = VIOLATION
