"""The command `arena sweep`: play the games of a grid, save witnesses, and print the results."""

from collections.abc import Iterator, Sequence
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
from arena.cli.outputs import check_outputs
from arena.cli.terminal import INTERRUPTED, VIOLATION, Terminal, terminal
from arena.engine.factory import load_algorithm
from arena.io.checkpoints import Checkpoint
from arena.io.files import write_bytes
from arena.io.witness import write_witness
from arena.reports.steps import safe
from arena.workers.pool import open_pool
from arena.workers.sweep_records import Record, score_of
from arena.workers.tasks import WorkerTask
from properties.sweeps import league
from properties.sweeps.grid import SEARCHES, files_of_grid, read_grids, tasks_of
from properties.sweeps.runner import play_games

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
        seed_list = _seed_list(seed, seeds)
        given: dict[str, Any] = {
            "algorithms": [{"name": name, **shared} for name in algorithms or ()],
            "adversaries": adversaries,
            "set": parse_options(sizes or (), "--set"),
            "setting": str(setting) if setting else None,
            "seeds": seed_list,
            "evaluations": evaluations,
            "seconds": seconds,
            "bound": bound,
        }
        grid = {key: value for key, value in given.items() if value or value == 0}
        if shared and not algorithms:
            raise InputError("--param needs --algorithm")
        tasks = _tasks(what, grid)
        named = {source.named for task in tasks for source in task.files}
        reading = [what, setting, corpus, *named, *files_of_grid(what)]
        check_outputs([table], reading=reading, database=database)
        corpora = {task.key: _corpus(corpus, task) for task in tasks} if corpus else {}
        tasks = [_with_hints(task, corpora.get(task.key)) for task in tasks]

        done: dict[str, Record] = {}
        drafts: dict[str, Any] = {}  # For each search so far, the witness of its best instance.
        checkpoint = Checkpoint(None, "sweep")

        def unfinished_witnesses() -> list[Any] | None:
            return [witness for key, witness in drafts.items() if key not in done] or None

        def keep(task: WorkerTask, witness: Any) -> None:
            drafts[task.key] = witness
            checkpoint.offer(unfinished_witnesses, now=True)

        with (
            open_pool(jobs, cluster, database) as pool,
            out.progress("sweeping", len(tasks)) as update,
        ):

            def progress() -> None:
                update(len(done), f"{len(done):,} of {len(tasks):,} games")

            stored = [task for task in tasks if pool.store.has(task)]
            try:
                play_games(pool, tasks, done, progress, keep)
            except KeyboardInterrupt:
                out.remark(f"Interrupted after {len(done):,} games. The same command goes on.")
                out.status = INTERRUPTED
        if unfinished_witnesses():
            out.remark(f"The best instances of the unfinished games are in {checkpoint.path}")
        else:
            checkpoint.discard()
        if stored:
            out.remark(f"{len(stored):,} of {len(tasks):,} games were in {database} already.")
        if out.status == INTERRUPTED and not done:
            return
        games = {task.key: done[task.key] for task in tasks if task.key in done}
        _keep_witnesses(out, games, corpora)
        _print_results(out, list(games.values()), table)


def _seed_list(first: int | None, count: int | None) -> list[int] | None:
    """Return the seeds that `--seed` and `--seeds` ask for, or None if neither flag is given."""
    if first is None and count is None:
        return None
    start = first or 0
    length = 1 if count is None else Field(count, "--seeds").whole(1, 10**6)
    return list(range(start, start + length))


def _tasks(what: str, grid: dict[str, Any]) -> list[WorkerTask]:
    """Return a task for each game. `what` is a TOML file, or a problem to play with `grid`."""
    if not what.lower().endswith(".toml"):
        defaults = {"problem": what, "adversaries": ["attack"]}
        return list(tasks_of(Field(defaults | grid), Path()))
    if grid:
        raise InputError(f"{what} describes the grid, so put {', '.join(grid)} there")
    return read_grids(Path(what))


def _corpus(folder: Path, task: WorkerTask) -> Corpus:
    """Open the corpus in `folder` for the problem and the sizes of one task."""
    cell = task.arguments
    factory = load_algorithm(cell["problem"], *cell["algorithm"])
    adversary, adversary_options = cell["adversary"]
    options = {**cell["options"], **adversary_options} if adversary in SEARCHES else {}
    return Corpus(folder, factory.problem, Scope.of(factory, options))


def _with_hints(task: WorkerTask, corpus: Corpus | None) -> WorkerTask:
    """Give a search the corpus's instances to start from. Hints do not change the task's key."""
    start = corpus.instances() if corpus and task.arguments["share"] else []
    return task.with_hints(code=task.code, start=[each.to_json() for each in start])


def _worst_games(games: dict[str, Record]) -> list[str]:
    """Return the key of the highest-scoring game for each algorithm and outcome.

    The outcome is the claim that the game violates, or else whether it has a fault.
    """
    worst: dict[tuple[Any, ...], str] = {}
    for key, game in games.items():
        if "refusal" in game:
            continue
        outcome = game["violated"] or bool(game["fault"])
        group = game["problem"], game["algorithm"], outcome
        if group not in worst or (score_of(game) or 0) > (score_of(games[worst[group]]) or 0):
            worst[group] = key
    return list(worst.values())


def _keep_witnesses(out: Terminal, games: dict[str, Record], corpora: dict[str, Corpus]) -> None:
    """Save and report a witness for each algorithm's faults, and for each claim that it violates.

    With a corpus, the witnesses go there, and each algorithm's worst other game is saved too.
    """
    for key in _worst_games(games):
        game = games[key]
        failed = game["violated"] or game["fault"]
        if corpora:
            searched = game["adversary"].split()[0] in SEARCHES
            game["witness_file"] = str(corpora[key].keep(game["witness"], tagged=searched))
        elif failed:
            game["witness_file"] = str(write_witness(game["witness"], None))
        if failed:
            if game["violated"]:
                what = f"breaks {game['violated']}"
            else:
                what = f"has a fault: {game['fault']['kind']}"
            out.remark(
                f"{game['problem']}: {game['algorithm']} {what}; witness: {game['witness_file']}"
            )
            out.status = VIOLATION


def _print_results(out: Terminal, records: list[Record], csv_file: Path | None) -> None:
    """Print the refused games, the league table and the growth fits, and write the CSV file."""
    games = [record for record in records if "refusal" not in record]
    refusals = [record for record in records if "refusal" in record]
    if refusals and not games:
        raise InputError(f"no game could be played: {refusals[0]['refusal']}")
    distinct = dict.fromkeys((r["algorithm"], r["adversary"], r["refusal"]) for r in refusals)
    for algorithm, adversary, cause in distinct:
        out.remark(f"not played: {algorithm} against {adversary}: {cause}")
    rows, fits = league.league(games), list(league.fits(games))
    for record in (*records, *rows, *fits):
        out.record({key: value for key, value in record.items() if key not in ("witness", "code")})
    for problem in dict.fromkeys(row["problem"] for row in rows):
        out.show(f"{problem}:", _table([row for row in rows if row["problem"] == problem]))
        out.show(*_growth_lines([fit for fit in fits if fit["problem"] == problem]), "")
    if not all(row["exact"] for row in rows):
        out.show("~ marks a sampled cost, or the lower end of a ratio's interval.")
    if csv_file:
        # The byte order mark tells a spreadsheet that the file is UTF-8.
        write_bytes(league.as_csv(rows).encode("utf-8-sig", "replace"), csv_file)


def _table(rows: Sequence[Record]) -> Table:
    """Lay out the league table of one problem, without the column that names the problem."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in league.COLUMNS[1:]:
        table.add_column(title, overflow="fold")
    for row in rows:
        mark = "" if row["exact"] else "~"
        figures = {key: mark + league.decimal(row[key], 5) for key in ("worst", "mean")}
        shown = row | figures | {"at": league.worst_options(row)}
        table.add_row(*(safe(str(shown[key])) for key in league.COLUMNS[1:]))
    return table


def _growth_lines(fits: Sequence[Record]) -> Iterator[str]:
    """Yield a heading and a line of text for each fit, or nothing if there are no fits."""
    if fits:
        yield ""
        yield "The worst over the seeds, fitted:"
    for fit in fits:
        formula = f"{fit['offset']:.3g}"
        if fit["shape"] != "1":
            sign = "-" if fit["slope"] < 0 else "+"
            formula += f" {sign} {abs(fit['slope']):.3g} {fit['shape']}"
        yield (
            f"  {fit['line']}: {formula}, off by {fit['error']:.2g}; "
            f"as a power, {fit['size']}^{fit['exponent']:.2f}"
        )
