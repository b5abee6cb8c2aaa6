"""`arena attack`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from rich import box
from rich.console import RenderableType
from rich.table import Table
from typer import Option

from adversaries.search.attack import attack_on_pool
from adversaries.search.growth import Growth
from adversaries.search.monitor import Monitor
from adversaries.search.objective import Objective
from adversaries.search.result import Attack
from adversaries.search.scope import Scope
from arena.base.errors import InputError
from arena.base.numbers import approximate, pretty, text
from arena.base.options import parse_options
from arena.cli import flags, worker_flags
from arena.cli.outputs import check_outputs
from arena.cli.terminal import VIOLATION, Terminal, terminal
from arena.engine.factory import load_algorithm
from arena.io.checkpoints import Checkpoint
from arena.io.verification import verified
from arena.io.witness import beside, witness_of, write_witness
from arena.reports.summary import describe_result
from arena.reports.text import counted, folded_requests
from arena.workers.pool import open_pool

# After fewer evaluations than this, the user is told that the search was short.
_THOROUGH = 1000


def command(
    problem: flags.ProblemName,
    algorithm: flags.Algorithm,
    requests: flags.Requests = None,
    asymptotic: Annotated[
        bool, Option("--asymptotic", help="Maximize the growth of ALG over that of OPT on a loop.")
    ] = False,
    versus: Annotated[
        str | None, Option(metavar="B", help="Maximize the cost over this algorithm's, not OPT.")
    ] = None,
    versus_params: Annotated[
        list[str] | None, Option("--versus-param", metavar="KEY=VALUE", help="A parameter of B.")
    ] = None,
    starts: Annotated[
        list[str] | None,
        Option(
            "--start", metavar="FILE|NAME", help="Start from these instances, or an adversary's."
        ),
    ] = None,
    params: flags.Params = None,
    sizes: flags.Sizes = None,
    setting: flags.SettingFile = None,
    seconds: flags.Seconds = None,
    evaluations: Annotated[
        int | None, Option(metavar="N", help="A budget that repeats exactly from its seed.")
    ] = None,
    seed: flags.Seed = 0,
    witness: flags.Witness = None,
    corpus: worker_flags.Corpus = None,
    jobs: worker_flags.Jobs = None,
    cluster: worker_flags.Cluster = None,
    database: worker_flags.Database = None,
    as_json: flags.Json = False,
) -> None:
    """Search for the worst instance of at most N requests."""
    with terminal(as_json, many_runs=True, witness=witness) as out:
        parameters = parse_options(params or (), "--param")
        rival_params = parse_options(versus_params or (), "--versus-param")
        options = flags.options(sizes, setting, requests)
        check_outputs(
            [witness, beside(witness, "finite")],
            reading=[algorithm, versus, parameters, rival_params, options, starts, corpus],
            database=database,
        )
        if versus_params and not versus:
            raise InputError("--versus-param needs --versus")
        factory = load_algorithm(problem, algorithm, parameters)
        rival = load_algorithm(problem, versus, rival_params) if versus else None
        checkpoint = Checkpoint(witness, problem)
        scope = Scope.of(factory, options)
        with open_pool(jobs, cluster, database) as pool, out.progress("attacking", 1) as update:
            found = attack_on_pool(
                pool,
                Objective(factory, rival, seed=seed),
                scope.portable(options),
                asymptotic=asymptotic,
                start=starts or (),
                corpus=corpus,
                seconds=seconds,
                evaluations=evaluations,
                monitor=Monitor(update, out.on_interrupt, checkpoint.offer),
            )

        stopped = ", interrupted" if found.interrupted else ""
        size = "the worst loop" if asymptotic else f"at most {scope.max_requests} requests"
        out.show(
            f"{problem}: {algorithm}, {size}, {scope.describe()}",
            f"{found.evaluations:,} evaluations{stopped}. Something worse may exist.",
        )
        if found.evaluations < _THOROUGH and not (asymptotic or found.result.fault):
            out.remark("That is a short search. Give it more time, or smaller sizes.")
        title = "Its first rounds" if found.asymptotic else "Worst found"
        record = _tell(out, title, found, witness)
        if asymptotic:
            record["asymptotic"] = text(found.asymptotic)
        if found.asymptotic and found.growth:
            record |= {"proved": found.growth.proved, "rounds": found.growth.rounds}
            out.show("", f"asymptotic ratio  {_ratio_of_growth(found.growth)}")
        if found.finite:
            title = "Worst found with a finite ratio"
            record["finite"] = _tell(out, title, found.finite, beside(witness, "finite"))
        checkpoint.discard()
        extras = {"seed": seed, "evaluations": found.evaluations, "interrupted": found.interrupted}
        out.record(record | extras)
        if found.result.fault or (found.rival and found.rival.fault):
            out.status = VIOLATION


def _tell(out: Terminal, title: str, found: Attack, path: Path | None) -> dict[str, Any]:
    """Show one instance, write its witness, and return its JSON record."""
    result, rival = found.runs_to_show()
    if result is not found.result:
        title = f"The rival {result.factory.name} breaks the rules"
    size = counted(len(result.instance.requests), "request")
    document = verified(witness_of(result, rival=rival))
    out.show("", f"{title} ({size})", *describe_result(result, rival=rival))
    record = result.to_json()
    if rival:
        record |= {"ratio": text(found.ratio), "versus": rival.to_json()}
        record["exact"] = result.exact and rival.exact
    if not result.instance.problem.solve:
        record["cost"] = text(result.alg)
    if result.advice and out.as_json:
        out.remark(result.advice)
    if found.limit:
        out.show(f"The ratio approaches {pretty(found.limit)} as the instance nears a tie.")
        record["limit"] = text(found.limit)
    if found.growth:
        out.show("", *_growth(found, found.growth))
        record["growth"] = found.growth.to_json()
    path = write_witness(document, path)
    out.show(f"witness: {path}")
    return record | {"witness": str(path)}


def _ratio_of_growth(growth: Growth) -> str:
    """The ratio, and how sure it is."""
    assert growth.ratio is not None
    if growth.proved:
        return f"{pretty(growth.ratio)}, proved for this loop, as the states recur"
    # An unsteady ratio has been rounded down to four decimals.
    shown = f"{approximate(growth.ratio):.12g}"
    if growth.steady:
        shown = pretty(growth.ratio, longest=12)
    return f"{shown}, measured over {growth.rounds:,} rounds"


def _growth(found: Attack, growth: Growth) -> Iterator[RenderableType]:
    other = "the rival" if found.rival else "OPT"
    if found.result.instance.problem.has_times:
        yield f"Repeating the first {counted(len(growth.loop), 'request')}, far apart in time:"
    elif not found.asymptotic:
        yield f"Going on with the loop {folded_requests(growth.loop)}"
    else:
        yield f"prefix  {folded_requests(growth.prefix) if growth.prefix else 'none'}"
        yield f"loop    {folded_requests(growth.loop)}"
    shown = sorted({0, 1, 2, 4, 8, 16, len(growth.costs) - 1} & set(range(len(growth.costs))))
    table = Table("rounds", *map(str, shown), box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for side, name in enumerate(("ALG", other)):
        table.add_row(
            name, *(pretty(growth.costs[count][side], decimal=False, longest=10) for count in shown)
        )
    yield table
    if growth.ratio is None:
        yield "ALG stops growing or levels off, so this shows an additive constant, and no ratio."
        return
    if growth.steady:
        alg, base = (pretty(rise, decimal=False, longest=10) for rise in growth.rise)
    else:
        alg, base = (f"{approximate(rise):.4g}" for rise in growth.rise)
    rounds = "each round adds" if growth.period == 1 else f"{growth.period} rounds add"
    about = "" if growth.steady else "about "
    line = f"In the long run {rounds} {about}{alg} to ALG and {base} to {other}"
    if found.asymptotic:
        yield f"{line}."
    else:
        yield f"{line}: ratio {_ratio_of_growth(growth)}."
