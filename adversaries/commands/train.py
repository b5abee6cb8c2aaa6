"""`arena train`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from adversaries.search.budget import Budget
from arena.base.numbers import text
from arena.base.options import parse_options
from arena.cli import flags
from arena.cli.outputs import check_outputs
from arena.cli.terminal import VIOLATION, terminal
from arena.io.checkpoints import Checkpoint
from arena.io.verification import verified
from arena.io.witness import witness_of, write_witness
from arena.reports.steps import MAX_ROWS
from arena.reports.summary import describe_result

if TYPE_CHECKING:
    from adversaries.learned.scoreboard import Scoreboard


def command(
    problem: flags.ProblemName,
    algorithm: Annotated[
        str | None, Option("--algorithm", "-a", metavar="A", help="Learn an adversary against it.")
    ] = None,
    adversary: Annotated[
        str | None, Option(metavar="B", help="Instead, learn an algorithm against it.")
    ] = None,
    requests: flags.Requests = None,
    learner: Annotated[
        str, Option(metavar="L", help="cross-entropy, or with the rl extra ppo.")
    ] = "cross-entropy",
    params: flags.Params = None,
    sizes: flags.Sizes = None,
    setting: flags.SettingFile = None,
    seconds: flags.Seconds = None,
    episodes: Annotated[
        int | None, Option(metavar="N", help="A budget that repeats exactly from its seed.")
    ] = None,
    seed: flags.Seed = 0,
    witness: flags.Witness = None,
    policy: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write the policy and its curve here, not beside the witness."),
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """Learn an adversary through the Gymnasium API, and save its policy and its best instance."""
    from adversaries.learned.training import outcome_of, policy_of, run_training, training_setup

    with terminal(as_json, many_runs=True, witness=witness) as out:
        parameters = parse_options(params or (), "--param")
        options = flags.options(sizes, setting, requests)
        policy = policy or (witness and _policy_beside(witness))
        check_outputs([witness, policy], reading=[algorithm, adversary, parameters, options])
        setup = training_setup(problem, algorithm, adversary, parameters, learner, options)
        budget = Budget(seconds, episodes, called="episodes")
        witnesses, policies = (
            Checkpoint(witness, problem),
            Checkpoint(policy, problem, ".policy.json"),
        )
        with out.progress("training", 1) as update, out.on_interrupt(budget.stop):

            def watch(board: "Scoreboard") -> None:
                now = board.curve[-1]
                update(budget.spent, f"mean {now.mean:.4g}, best {now.best:.6g}")
                witnesses.offer(lambda: witness_of(outcome_of(setup, board, seed).result))
                policies.offer(lambda: (best := policy_of(setup, board, seed)) and best._to_json())

            done = run_training(setup, budget, seed, watch)

        result, episodes = done.result, budget.used
        path = write_witness(verified(witness_of(result)), witness)
        stopped = ", interrupted" if budget.stopped else ""
        out.show(
            f"{problem}: {learner} against {algorithm or adversary}, {episodes:,} episodes{stopped}"
        )
        record = result.to_json() | {"learner": learner, "seed": seed, "episodes": episodes}
        record |= {"interrupted": done.interrupted, "witness": str(path)}
        if not result.instance.problem.solve:
            record["cost"] = text(result.alg)
        out.show("", "The best episode" if algorithm else "A game of the saved policy")
        out.show(
            *describe_result(result, steps=len(result.instance.requests) <= MAX_ROWS),
            f"witness: {path}",
        )
        if done.policy:
            policy = policy or _policy_beside(path)
            done.policy.save(policy)
            first, last = done.curve[0], done.curve[-1]
            record |= {"policy": str(policy), "policy_return": last.policy}
            out.show(
                "",
                f"The mean return went from {first.mean:.4g} to {last.mean:.4g}. "
                f"The saved policy gets {last.policy:.6g}.",
                f"policy and curve: {policy}",
            )
        witnesses.discard()
        policies.discard()
        out.record(record)
        if result.fault:
            out.status = VIOLATION


def _policy_beside(witness: Path) -> Path:
    """`w.json` gives `w.policy.json`. A device such as /dev/null takes the policy too."""
    is_device = witness.exists() and not witness.is_file()
    return witness if is_device else witness.with_name(f"{witness.stem}.policy.json")
