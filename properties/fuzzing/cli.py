"""`arena fuzz`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from adversaries.search.budget import Budget
from adversaries.search.corpus import Corpus
from adversaries.search.scope import Scope
from arena.base.numbers import pretty, text
from arena.base.options import parse_options
from arena.cli import flags, worker_flags
from arena.cli.terminal import INTERRUPTED, VIOLATION, Terminal, terminal
from arena.engine.factory import load_algorithm
from arena.io.files import check_writable
from arena.io.witness import beside, witness_of, write_witness
from arena.reports.summary import describe_result
from arena.workers.pool import open_pool
from properties.fuzzing.fuzzer import no_caches, run_campaign
from properties.fuzzing.judge import Finding, Judge
from properties.fuzzing.report import Report
from properties.fuzzing.shards import fuzz_in_parallel


def command(
    problem: flags.ProblemName,
    algorithm: flags.Algorithm,
    bound: Annotated[
        str | None, Option(metavar="EXPR", help='The most it may pay, such as "k*OPT + k".')
    ] = None,
    claims: Annotated[
        str | None, Option(metavar="NAME", help="Hold it to the claims of this algorithm too.")
    ] = None,
    params: flags.Params = None,
    sizes: flags.Sizes = None,
    setting: flags.SettingFile = None,
    requests: flags.Requests = None,
    seconds: flags.Seconds = None,
    examples: Annotated[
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
    """Try to break feasibility, the claims and your bound."""
    with terminal(as_json, many_runs=True) as out, no_caches():
        if witness:
            check_writable(witness, reading=setting)
        factory = load_algorithm(problem, algorithm, parse_options(params or (), "--param"))
        judge = Judge(factory, bound=bound, claims=claims, seed=seed)
        scope = Scope.of(factory, options := flags.options(sizes, setting, requests))
        kept = corpus and Corpus(corpus, factory.problem, scope)
        given = kept.instances() if kept else []
        arguments = {"problem": problem, "algorithm": (algorithm, factory.params), "seed": seed}
        arguments |= {"bound": bound, "claims": claims, "options": scope.portable(options)}
        with open_pool(jobs, cluster, database) as pool, out.progress("fuzzing", 1) as update:
            budget = Budget(seconds, examples, called="examples")
            if not (report := fuzz_in_parallel(pool, arguments, judge, budget, given, update)):
                with out.on_interrupt(budget.stop):
                    report = run_campaign(
                        judge,
                        scope,
                        budget,
                        lambda spent, r: update(spent, _status(r)),
                        start=given,
                    )
        if kept:
            _keep(kept, report)

        out.show(f"{problem}: {algorithm}, at most {scope.requests} requests, {scope.describe()}")
        record = {
            "problem": problem,
            "algorithm": algorithm,
            "seed": seed,
            "violated": report.violated,
            "instances": report.instances,
            "claims": report.claims,
            "broken": list(report.violations),
            "interrupted": report.interrupted,
        }
        out.record(record | (_violations(out, report, witness) or _all_clear(out, report)))
        for remark in report.remarks:
            out.remark(remark)
        out.status = VIOLATION if report.violated else INTERRUPTED * report.interrupted


def _keep(corpus: Corpus, report: Report) -> None:
    for finding in (finding for pair in report.violations.values() for finding in pair):
        corpus.keep(witness_of(finding.result, finding.violation))
    if report.most_expensive and not report.violated:
        corpus.keep(witness_of(report.most_expensive))


def _status(report: Report) -> str:
    found = f", broken: {', '.join(report.violations)}" * report.violated
    return f"{report.instances:,} instances{found}"


def _all_clear(out: Terminal, report: Report) -> dict[str, Any]:
    out.show(f"No violation in {report.instances:,} instances. That is no proof.")
    out.show(f"Checked: {', '.join(report.claims)}")
    if not (most_expensive := report.most_expensive):
        return {}
    what, value = (
        ("ratio", most_expensive.ratio) if most_expensive.optimum else ("cost", most_expensive.alg)
    )
    if value is not None:
        shown = pretty(value) if most_expensive.exact else f"about {float(value):.4g}, from samples"
        out.show(f"Highest {what} seen: {shown}")
    return {f"highest_{what}": text(value), "exact": most_expensive.exact}


def _violations(out: Terminal, report: Report, path: Path | None) -> dict[str, Any]:
    smallest, worst = report.smallest, report.worst
    if not (smallest and worst):
        return {}
    claim = smallest.violation.claim
    out.show(f"VIOLATED: {claim}. {report.instances:,} instances were tried.")
    if worst.excess <= smallest.excess:
        records = [_tell(out, "Smallest, and also the worst found", smallest, path)] * 2
    else:
        records = [
            _tell(out, "Smallest", smallest, path),
            _tell(out, "Worst", worst, beside(path, "worst")),
        ]
    for name, (other, _) in report.violations.items():
        if name != claim:
            out.show(f"Also broken: {name}: {other.violation.message}")
    return {"smallest": records[0], "worst": records[1], "witness": records[0]["witness"]}


def _tell(out: Terminal, title: str, finding: Finding, path: Path | None) -> dict[str, Any]:
    result, count = finding.result, len(finding.instance.requests)
    out.show("", f"{title} ({count} request{'s' * (count != 1)}): {finding.violation.message}")
    out.show(*describe_result(result))
    path = write_witness(witness_of(result, finding.violation), path)
    out.show(f"witness: {path}")
    return {**result.to_json(), **finding.violation.to_json(), "witness": str(path)}
