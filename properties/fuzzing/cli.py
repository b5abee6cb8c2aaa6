"""`arena fuzz`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from adversaries.search.monitor import Monitor
from adversaries.search.scope import Scope
from arena.base.numbers import pretty, text
from arena.base.options import parse_options
from arena.cli import flags, worker_flags
from arena.cli.outputs import check_outputs
from arena.cli.terminal import INTERRUPTED, VIOLATION, Terminal, terminal
from arena.engine.factory import load_algorithm
from arena.io.checkpoints import Checkpoint
from arena.io.verification import verified
from arena.io.witness import beside, write_witness
from arena.reports.summary import describe_result
from arena.reports.text import counted
from arena.workers.pool import open_pool
from properties.fuzzing.fuzzer import fuzz_on_pool
from properties.fuzzing.judge import Finding, Judge
from properties.fuzzing.report import Report
from properties.fuzzing.runner import no_caches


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
    with terminal(as_json, many_runs=True, witness=witness) as out, no_caches():
        parameters = parse_options(params or (), "--param")
        options = flags.options(sizes, setting, requests)
        outputs = [witness, beside(witness, "worst")]
        check_outputs(outputs, reading=[algorithm, parameters, options, corpus], database=database)
        factory = load_algorithm(problem, algorithm, parameters)
        checkpoint = Checkpoint(witness, problem)
        judge = Judge(factory, bound=bound, claims=claims, seed=seed)
        scope = Scope.of(factory, options, grow=True)
        with open_pool(jobs, cluster, database) as pool, out.progress("fuzzing", 1) as update:
            report = fuzz_on_pool(
                pool,
                judge,
                scope.portable(options),
                corpus=corpus,
                seconds=seconds,
                examples=examples,
                monitor=Monitor(update, out.on_interrupt, checkpoint.offer),
            )

        most = f"{scope.max_requests:,}"
        out.show(f"{problem}: {algorithm}, at most {most} requests, {scope.describe()}")
        record = {
            "problem": problem,
            "algorithm": algorithm,
            "seed": seed,
            "violated": report.violated,
            "instances": report.instances,
            "claims": report.claims,
            "sizes": report.sizes,
            "broken": list(report.violations),
            "interrupted": report.interrupted,
        }
        out.record(record | (_violations(out, report, witness) or _all_clear(out, report)))
        checkpoint.discard()
        for remark in report.remarks:
            out.remark(remark)
        if report.violated:
            out.status = VIOLATION
        elif report.interrupted:
            out.status = INTERRUPTED


def _all_clear(out: Terminal, report: Report) -> dict[str, Any]:
    out.show(f"No violation in {report.instances:,} instances. That is no proof.")
    out.show(report.describe_sizes())
    out.show(f"Checked: {', '.join(report.claims)}")
    most_expensive = report.most_expensive
    if not most_expensive:
        return {}
    what = "ratio" if most_expensive.optimum else "cost"
    value = most_expensive.ratio if most_expensive.optimum else most_expensive.alg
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
    """Show one counterexample, write its witness, and return its JSON record."""
    result, document = finding.result, verified(finding._witness())
    size = counted(len(finding.instance.requests), "request")
    out.show("", f"{title} ({size}): {finding.violation.message}")
    out.show(*describe_result(result))
    path = write_witness(document, path)
    out.show(f"witness: {path}")
    return {**result.to_json(), **finding.violation.to_json(), "witness": str(path)}
