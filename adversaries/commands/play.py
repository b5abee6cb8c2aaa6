"""`arena play`."""

from typing import Annotated

from typer import Option

from adversaries.match import drive, start_match
from arena.base.options import parse_options
from arena.cli import flags
from arena.cli.outputs import check_outputs
from arena.cli.terminal import INTERRUPTED, VIOLATION, terminal
from arena.engine.episode import Episode
from arena.engine.evaluation import Result, evaluate, repeatable
from arena.engine.expectation import SAMPLES
from arena.engine.factory import load_algorithm
from arena.io.checkpoints import Checkpoint
from arena.io.witness import save_witness
from arena.reports.steps import MAX_ROWS
from arena.reports.summary import describe_result

# The time for the optimum after an interruption.
_OPT_SECONDS = 2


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
    with terminal(as_json, witness=witness) as out:
        parameters = parse_options(params or (), "--param")
        options = flags.options(sizes, setting, requests)
        check_outputs([witness], reading=[algorithm, adversary, parameters, options])
        factory = load_algorithm(problem, algorithm, parameters)
        opponent, episode = start_match(factory, adversary, options, seed, adaptive, samples)
        checkpoint = Checkpoint(witness, problem)
        is_interrupted = False

        def keep(made: int) -> None:
            checkpoint.offer(lambda: episode.whole_instance().to_json())

        try:
            if adversary == "human":
                drive(opponent, episode, keep)  # A progress bar would write over the prompt.
            else:
                with out.progress("playing", episode.config.horizon) as update:

                    def progress(made: int) -> None:
                        update(made)
                        keep(made)

                    drive(opponent, episode, progress)
        except KeyboardInterrupt:
            is_interrupted, out.status = True, INTERRUPTED
            out.remark("Interrupted. The requests so far are judged.")
        with out.progress("judging", None):
            result = _judged_so_far(episode) if is_interrupted else episode.result()

        count = len(result.instance.requests)
        out.record({**result.to_json(), "adversary": adversary, "seed": seed})
        out.show(f"{problem}: {algorithm} against {adversary}, {count} requests")
        out.show(*describe_result(result, steps=count <= MAX_ROWS))
        if opponent.remark:
            out.remark(f"{adversary}: {opponent.remark}")
        if witness:
            save_witness(result, witness)
            out.show(f"witness: {witness}")
        checkpoint.discard()
        if result.fault:
            out.status = VIOLATION


def _judged_so_far(episode: Episode) -> Result:
    """Run the algorithm afresh, since the interruption may have left its game half played."""
    config = episode.config
    result = evaluate(
        episode.whole_instance(),
        config.factory,
        seed=episode.seed,
        samples=config.samples,
        adaptive=config.adaptive,
        seconds=_OPT_SECONDS,
    )
    return repeatable(result)
