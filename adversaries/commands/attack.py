"""`arena attack`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from rich import box
from rich.console import RenderableType
from rich.table import Table
from typer import Option

from adversaries.match import drive, start_match
from adversaries.search.attack import Attack, run_attack
from adversaries.search.budget import Budget
from adversaries.search.corpus import Corpus
from adversaries.search.growth import Growth
from adversaries.search.islands import search_in_parallel
from adversaries.search.objective import Objective
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from arena.base.errors import InputError
from arena.base.numbers import approximate, pretty, text
from arena.base.options import parse_options
from arena.cli import flags, worker_flags
from arena.cli.terminal import VIOLATION, Terminal, terminal
from arena.engine.expectation import SAMPLES
from arena.engine.factory import AlgorithmFactory, load_algorithm
from arena.io.files import check_writable, load
from arena.io.witness import beside, witness_of, write_witness
from arena.model import registry
from arena.model.instance import Instance
from arena.reports.summary import describe_result
from arena.reports.text import brief
from arena.workers.pool import WorkerPool, open_pool

_THOROUGH = 1000


def command(
    problem: flags.ProblemName,
    algorithm: flags.Algorithm,
    requests: flags.Requests = None,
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
    with terminal(as_json, many_runs=True) as out:
        for read in (setting, *(starts or ())) if witness else ():
            check_writable(witness or "", reading=read)
        if versus_params and not versus:
            raise InputError("--versus-param needs --versus")
        factory = load_algorithm(problem, algorithm, parse_options(params or (), "--param"))
        rival = versus and load_algorithm(
            problem, versus, parse_options(versus_params or (), "--versus-param")
        )
        options = flags.options(sizes, setting, requests)
        scope = Scope.of(factory, options)
        given = [
            i for start in starts or () for i in _instances(start, factory, options, scope, seed)
        ]

        kept = corpus and Corpus(corpus, factory.problem, scope)
        given += kept.instances() if kept else ()
        with open_pool(jobs, cluster, database) as pool:
            objective = Objective(factory, rival or None, seed=seed)
            search = SearchState(objective, scope, Budget(seconds, evaluations), seed)
            found = _search(out, pool, search, scope.portable(options), given)
        if kept:
            kept.keep(witness_of((found.finite or found).result))

        stopped = ", interrupted" * found.interrupted
        out.show(
            f"{problem}: {algorithm}, at most {scope.requests} requests, {scope.describe()}",
            f"{found.evaluations:,} evaluations{stopped}. Something worse may exist.",
        )
        if found.evaluations < _THOROUGH and not found.result.fault:
            out.remark("That is a short search. Give it more time, or smaller sizes.")
        record = _tell(out, "Worst found", found, witness)
        if found.finite:
            title = "Worst found with a finite ratio"
            record["finite"] = _tell(out, title, found.finite, beside(witness, "finite"))
        extras = {"seed": seed, "evaluations": found.evaluations, "interrupted": found.interrupted}
        out.record(record | extras)
        if found.result.fault or (found.rival and found.rival.fault):
            out.status = VIOLATION


def _search(
    out: Terminal,
    pool: WorkerPool,
    search: SearchState,
    options: dict[str, Any],
    given: list[Instance],
) -> Attack:
    budget, (factory, rival) = search.budget, (search.objective.factory, search.objective.rival)
    arguments = {
        "problem": factory.problem.name,
        "algorithm": (factory.name, factory.params),
        "rival": rival and (rival.name, rival.params),
        "options": options,
        "seed": search.objective.seed,
    }
    with out.progress("attacking", 1) as update:
        apart = search_in_parallel(
            pool, arguments, budget, given, lambda done, best: update(done, f"best {best:.6g}")
        )
        if apart:
            search.budget = Budget(budget.seconds and 3600, 2**62)
            found = run_attack(search, apart[0], explore=False)
            return replace(found, evaluations=apart[1], interrupted=budget.stopped)

        def watch(search: SearchState) -> None:
            if (
                search.budget is budget
                and not budget.used % 50
                and (top := search.infinite or search.best)
            ):
                update(budget.spent, f"best {approximate(top.score):.6g} with {top.size} requests")

        search.watch = watch
        with out.on_interrupt(budget.stop):
            return run_attack(search, given)


def _instances(
    start: str, factory: AlgorithmFactory, options: dict[str, Any], scope: Scope, seed: int
) -> list[Instance]:
    named = start in registry.entries("adversaries", factory.problem.name)
    if not (named or ".py:" in start or start.endswith(".py")) or Path(start).suffix == ".json":
        return load(start)
    options = {**options, "requests": scope.requests}
    # A construction may not exist at this very size, but at a smaller one.
    for smaller in range(scope.requests - 1, 0, -1):
        with suppress(InputError):
            start_match(factory, start, options, seed, False, SAMPLES)
            break
        options["requests"] = smaller
    opponent, episode = start_match(factory, start, options, seed, False, SAMPLES)
    drive(opponent, episode)
    return [episode.whole_instance()]


def _tell(out: Terminal, title: str, found: Attack, path: Path | None) -> dict[str, Any]:
    result, rival = found.result, found.rival
    if rival and rival.fault and not result.fault:
        title = f"The rival {rival.factory.name} breaks the rules"
        result, rival = rival, None
    count = len(result.instance.requests)
    out.show(
        "", f"{title} ({count} request{'s' * (count != 1)})", *describe_result(result, rival=rival)
    )
    record = result.to_json()
    if rival:
        record |= {"ratio": text(found.ratio), "versus": rival.to_json()}
        record["exact"] = result.exact and rival.exact
    if not result.instance.problem.solve:
        record["cost"] = text(result.alg)
    if found.growth:
        out.show("", *_growth(found, found.growth))
        record["growth"] = found.growth.to_json()
    path = write_witness(witness_of(result, rival=rival), path)
    out.show(f"witness: {path}")
    return record | {"witness": str(path)}


def _growth(found: Attack, growth: Growth) -> Iterator[RenderableType]:
    other, instance = "the rival" if found.rival else "OPT", found.result.instance
    if growth.loop == instance.requests:
        yield "Repeating it:"
    else:
        yield "Going on with the loop " + " ".join(
            brief(*r.to_json().values()) for r in growth.loop
        )
    shown = sorted({0, 1, 2, 4, 8, 16, len(growth.costs) - 1} & set(range(len(growth.costs))))
    table = Table("loops", *map(str, shown), box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for side, name in enumerate(("ALG", other)):
        table.add_row(
            name, *(pretty(growth.costs[count][side], decimal=False, longest=10) for count in shown)
        )
    yield table
    if growth.ratio is None:
        seen = "ALG levels off" if any(growth.rise) else "Neither cost grows"
        yield f"{seen}, so this pattern shows an additive constant, and no ratio."
        return
    alg, base = (pretty(rise, decimal=False, longest=10) for rise in growth.rise)
    loops = "each loop adds" if growth.period == 1 else f"{growth.period} loops add"
    since = "In the long run" if growth.steady else "With no steady rate yet, the last"
    loops = loops if growth.steady else loops.removeprefix("each ")
    yield f"{since} {loops} {alg} to ALG and {base} to {other}: ratio {pretty(growth.ratio)}."
