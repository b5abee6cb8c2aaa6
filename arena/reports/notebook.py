"""Results as HTML, for Jupyter. Importing this module registers how each kind is shown."""

import html

from arena.base.display import Displayed, as_html
from arena.engine.evaluation import Result
from arena.model.instance import Instance
from arena.model.solutions import Optimum
from arena.reports.loops import requests_lines
from arena.reports.text import TextTable, brief, counted, printable

_MAX_ROWS = 20
# MathJax would typeset a user's text between two dollar signs.
_PLAIN = 'class="tex2jax_ignore mathjax_ignore"'
_CELL = 'style="text-align: left; vertical-align: top; white-space: pre-wrap"'


def _escaped(text: str) -> str:
    return html.escape(printable(text))


@as_html.register
def _text(text: str) -> str:
    return f"<pre {_PLAIN}>{_escaped(text)}</pre>"


@as_html.register
def _table(table: TextTable) -> str:
    def row(cells: list[str], tag: str) -> str:
        joined = "".join(f"<{tag} {_CELL}>{_escaped(cell)}</{tag}>" for cell in cells)
        return f"<tr>{joined}</tr>"

    rows = "\n".join(row(cells, "td") for cells in table.rows)
    return f"<table {_PLAIN}><thead>{row(table.heads, 'th')}</thead><tbody>{rows}</tbody></table>"


@as_html.register
def _parts(whole: Displayed) -> str:
    return "\n".join(as_html(part) for part in whole._display())


@as_html.register
def _result(result: Result) -> str:
    return "\n".join(as_html(part) for part in parts_of_result(result))


def parts_of_result(result: Result, rival: Result | None = None) -> list[str | TextTable]:
    """A heading, the table of steps, and the costs."""
    # These import Rich, which `import arena` should not wait for.
    from arena.reports.steps import steps_of_result
    from arena.reports.summary import figures, hints

    return [
        f"{result.factory.name} on {_heading(result.instance)}",
        steps_of_result(result, rival),
        "\n".join([*figures(result, rival), *hints(result)]),
    ]


@as_html.register
def _instance(instance: Instance) -> str:
    requests = enumerate(instance.requests[:_MAX_ROWS])
    rows = [[str(index), brief(request.to_json())] for index, request in requests]
    table = TextTable(["index", "request"], _with_rest(rows, len(instance.requests)))
    return _text(_heading(instance)) + _table(table)


@as_html.register
def _optimum(optimum: Optimum) -> str:
    from arena.reports.summary import describe_optimum

    rows = []
    for act in optimum.solution[:_MAX_ROWS]:
        when = f"after {counted(act.after, 'request')}"
        if act.t is not None:
            when += f", at time {act.t}"
        rows.append([when, " ".join(map(brief, act.action))])
    table = TextTable(["when", "action"], _with_rest(rows, len(optimum.solution)))
    return _text(f"OPT {describe_optimum(optimum)}") + _table(table)


def _heading(instance: Instance) -> str:
    requests = counted(len(instance.requests), "request")
    lines = [
        f"{requests} of {instance.problem.name}",
        f"setting: {brief(instance.setting.to_json())}",
        *requests_lines(instance),
    ]
    return "\n".join(lines)


def _with_rest(rows: list[list[str]], total: int) -> list[list[str]]:
    if total > len(rows):
        return [*rows, ["...", f"{total - len(rows):,} more"]]
    return rows
