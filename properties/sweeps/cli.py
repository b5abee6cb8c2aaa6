"""`arena sweep`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from rich import box
from rich.table import Table
from typer import Argument, Option

from adversaries.search.corpus import Corpus
from adversaries.search.scope import Scope
from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.options import parse_options
from arena.cli import flags, worker_flags
from arena.cli.terminal import INTERRUPTED, VIOLATION, Terminal, terminal
from arena.engine.factory import load_algorithm
from arena.io.files import check_writable, write_bytes
from arena.io.witness import write_witness
from arena.reports.steps import safe
from arena.workers.pool import WorkerPool, open_pool
from arena.workers.sweep_records import Record, score_of
from arena.workers.tasks import WorkerTask
from properties.sweeps import league
from properties.sweeps.grid import SEARCHES, read_grids, tasks_of

Names = list[str] | None


def command(
    what: Annotated[str, Argument(metavar="PROBLEM|FILE", help="A problem, or a TOML file.")],
    algorithms: Annotated[
        Names, Option("--algorithm", "-a", metavar="A", help="Once for each; by default all.")
    ] = None,
    adversaries: Annotated[
        Names, Option("--adversary", metavar="B", help="Once for each. Also attack or fuzz.")
    ] = None,
    params: flags.Params = None,
    sizes: Annotated[
        Names, Option("--set", metavar="KEY=VALUES", help="An axis of the grid, such as k=2,3,4.")
    ] = None,
    setting: flags.SettingFile = None,
    seeds: Annotated[int | None, Option(metavar="N", help="Play each game so often.")] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The first seed; by default 0.")] = None,
    evaluations: Annotated[
        int | None, Option(metavar="N", help="The budget of each search; by default 2000.")
    ] = None,
    seconds: Annotated[float | None, Option(metavar="S", help="Or its time.")] = None,
    bound: Annotated[str | None, Option(metavar="EXPR", help="A bound of your own.")] = None,
    table: Annotated[
        Path | None, Option("--csv", metavar="FILE", help="Write the league table here.")
    ] = None,
    database: worker_flags.Database = Path("sweep.sqlite"),
    corpus: worker_flags.Corpus = None,
    jobs: worker_flags.Jobs = None,
    cluster: worker_flags.Cluster = None,
    as_json: flags.Json = False,
) -> None:
    """Play a grid of algorithms, adversaries, sizes and seeds. A rerun does only what is left."""
    with terminal(as_json, many_runs=True) as out:
        shared = parse_options(params or (), "--param")
        chosen = range(
            seed or 0, (seed or 0) + Field(1 if seeds is None else seeds, "--seeds").whole(1, 10**6)
        )
        given: dict[str, Any] = {
            "algorithms": algorithms and [{"name": name, **shared} for name in algorithms],
            "adversaries": adversaries,
            "set": parse_options(sizes or (), "--set"),
            "setting": setting and str(setting),
            "seeds": None if seeds is None and seed is None else list(chosen),
            "evaluations": evaluations,
            "seconds": seconds,
            "bound": bound,
        }
        grid = {key: value for key, value in given.items() if value or value == 0}
        if shared and not algorithms:
            raise InputError("--param needs --algorithm")
        tasks = _tasks(what, grid)
        for read in (what, setting, database) if table else ():
            check_writable(table or "", reading=read)
        corpora = {task.key: _corpus(corpus, task) for task in tasks} if corpus else {}
        tasks = [_with_hints(task, corpora.get(task.key)) for task in tasks]

        done: dict[str, Record] = {}
        with (
            open_pool(jobs, cluster, database) as pool,
            out.progress("sweeping", len(tasks)) as update,
        ):

            def note(task: WorkerTask, game: Record) -> None:
                done[task.key] = game
                update(len(done), f"{len(done):,} of {len(tasks):,} games")

            stored = [task for task in tasks if pool.store.has(task)]
            try:
                pool.do(tasks, note)
                _replay_corpus(pool, stored, done)
            except KeyboardInterrupt:
                out.remark(f"Interrupted after {len(done):,} games. The same command goes on.")
                out.status = INTERRUPTED
        if stored:
            out.remark(f"{len(stored):,} of {len(tasks):,} games were in {database} already.")
        games = {task.key: done[task.key] for task in tasks if task.key in done}
        _keep_witnesses(out, games, corpora)
        _tell(out, list(games.values()), table)


def _tasks(what: str, grid: dict[str, Any]) -> list[WorkerTask]:
    if not what.lower().endswith(".toml"):
        defaults = {"problem": what, "adversaries": ["attack"]}
        return list(tasks_of(Field(defaults | grid), Path()))
    if grid:
        raise InputError(f"{what} describes the grid, so put {', '.join(grid)} there")
    return read_grids(Path(what))


def _corpus(folder: Path, task: WorkerTask) -> Corpus:
    cell = task.arguments
    factory, (adversary, own) = (
        load_algorithm(cell["problem"], *cell["algorithm"]),
        cell["adversary"],
    )
    options = {**cell["options"], **own} if adversary in SEARCHES else {}
    return Corpus(folder, factory.problem, Scope.of(factory, options))


def _with_hints(task: WorkerTask, corpus: Corpus | None) -> WorkerTask:
    start = corpus.instances() if corpus and task.arguments["share"] else []
    return replace(task, hints={"code": task.code, "start": [each.to_json() for each in start]})


def _replay_corpus(pool: WorkerPool, stored: list[WorkerTask], done: dict[str, Record]) -> None:
    """A stored game may be older than the corpus. It gives way to anything worse in there."""
    replays = {}
    for task in stored:
        if task.hints["start"] and "refusal" not in done[task.key]:
            only = {"start": task.hints["start"], "search": False}
            replays[task.key] = WorkerTask(
                task.function, {**task.arguments, **only}, {"code": task.code}
            )
    results: dict[str, Record] = {}
    pool.do(list(replays.values()), lambda task, game: results.update({task.key: game}))
    for key, replay in replays.items():
        if "refusal" not in (game := results[replay.key]) and _badness(game) > _badness(done[key]):
            done[key] = game


def _badness(game: Record) -> tuple[Any, ...]:
    return bool(game["fault"]), bool(game["violated"]), score_of(game) or 0


def _keep_witnesses(out: Terminal, games: dict[str, Record], corpora: dict[str, Corpus]) -> None:
    """The first violation of each kind always, and with a corpus each algorithm's worst game."""
    worst: dict[tuple[Any, ...], str] = {}
    for key, game in games.items():
        if "refusal" not in game:
            kind = game["problem"], game["algorithm"], game["violated"] or bool(game["fault"])
            if (score_of(game) or 0) > (score_of(games[worst.setdefault(kind, key)]) or 0):
                worst[kind] = key
    for (problem, algorithm, broken), key in worst.items():
        game = games[key]
        if corpora or broken:
            witness, searched = game["witness"], game["adversary"].split()[0] in SEARCHES
            path = (
                corpora[key].keep(witness, tagged=searched)
                if corpora
                else write_witness(witness, None)
            )
            game["witness_file"] = str(path)
        if broken:
            what = (
                f"breaks {broken}" if game["violated"] else f"has a fault: {game['fault']['kind']}"
            )
            out.remark(f"{problem}: {algorithm} {what}; witness: {game['witness_file']}")
            out.status = VIOLATION


def _tell(out: Terminal, records: list[Record], table: Path | None) -> None:
    games = [record for record in records if "refusal" not in record]
    refusals = [record for record in records if "refusal" in record]
    if refusals and not games:
        raise InputError(f"no game could be played: {refusals[0]['refusal']}")
    for name, other, cause in dict.fromkeys(
        (r["algorithm"], r["adversary"], r["refusal"]) for r in refusals
    ):
        out.remark(f"not played: {name} against {other}: {cause}")
    rows, fits = league.league(games), list(league.fits(games))
    for record in (*records, *rows, *fits):
        out.record({key: value for key, value in record.items() if key not in ("witness", "code")})
    for problem in dict.fromkeys(row["problem"] for row in rows):
        out.show(f"{problem}:", _table([row for row in rows if row["problem"] == problem]))
        out.show(*_growth([fit for fit in fits if fit["problem"] == problem]), "")
    if not all(row["exact"] for row in rows):
        out.show("~ marks a sampled cost, or the lower end of a ratio's interval.")
    if table:
        # The mark tells a spreadsheet that it is UTF-8.
        write_bytes(league.as_csv(rows).encode("utf-8-sig", "replace"), table)


def _table(rows: Sequence[Record]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in league.COLUMNS[1:]:
        table.add_column(title, overflow="fold")
    for row in rows:
        figures = {
            k: "~" * (not row["exact"]) + league.decimal(row[k], 5) for k in ("worst", "mean")
        }
        shown = row | figures | {"at": league.where(row)}
        table.add_row(*(safe(str(shown[key])) for key in league.COLUMNS[1:]))
    return table


def _growth(fits: Sequence[Record]) -> Iterator[str]:
    yield from ["", "The worst over the seeds, fitted:"] * bool(fits)
    for fit in fits:
        formula = f"{fit['offset']:.3g}"
        if fit["shape"] != "1":
            formula += f" {'-' if fit['slope'] < 0 else '+'} {abs(fit['slope']):.3g} {fit['shape']}"
        yield (
            f"  {fit['line']}: {formula}, off by {fit['error']:.2g}; "
            f"as a power, {fit['size']}^{fit['exponent']:.2f}"
        )
