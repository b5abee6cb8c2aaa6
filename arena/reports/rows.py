"""Which moments of a long run get a row of their own in the step table, and which share one."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from arena.base.numbers import Number
from arena.model.instance import Instance
from arena.reports.loops import Fold
from arena.reports.text import program_text

# The rows that are kept of each stretch between two folds, however many stretches there are.
_MIN_STRETCH = 8
_MAX_BODY_WIDTH = 30


class Row(NamedTuple):
    """The moments with the indices `start` up to `end`. A row that sums them up has a `label`."""

    start: int
    end: int
    label: str | None = None


def rows_of(
    instance: Instance, moments: list[Number], folds: list[Fold], stop: int | None, most: int
) -> list[Row]:
    """Divide the moments into about `most` rows. The one at the index `stop` keeps its own row."""
    end = len(moments) if stop is None else stop + 1
    folded = [row for fold in folds if (row := _fold_row(instance, moments, fold, end))]
    if not folded:
        end = min(max(end, most), len(moments))
    stretches = len(folded) if folded and folded[-1].end == end else len(folded) + 1
    room = max(_MIN_STRETCH, (most - 2 * len(folded)) // stretches) if folded else most
    rows, done = [], 0
    for row in folded:
        rows += _shortened(_single_rows(done, row.start), room)
        rows.append(row)
        done = row.end
    rows += _shortened(_single_rows(done, end), room)
    if folded:
        rows = _shortened(rows, most + most // 4)
    if end < len(moments):
        rows.append(_left_out(end, len(moments)))
    return rows


def _fold_row(instance: Instance, moments: list[Number], fold: Fold, limit: int) -> Row | None:
    """The row for a fold. None if it has too few moments, or if it reaches the fault at `limit`."""
    requests = instance.requests
    if instance.problem.referee.timed:
        # A moment at which requests outside the fold arrive too stays outside.
        start = bisect_left(moments, requests[fold.start].t)
        start = max(start, bisect_right(moments, requests[fold.start - 1].t))
        if fold.end < len(requests):
            end = bisect_left(moments, requests[fold.end].t)
        else:
            end = bisect_right(moments, requests[-1].t)
    else:
        start = bisect_right(moments, fold.start)
        end = bisect_right(moments, fold.end)
    if end - start < 2 or end > limit:
        return None
    rounds = f"round {fold.last}" if fold.rounds == 1 else f"rounds {fold.first} to {fold.last}"
    return Row(start, end, f"{rounds} of ({program_text(fold.body, _MAX_BODY_WIDTH)})")


def _single_rows(start: int, end: int) -> list[Row]:
    return [Row(index, index + 1) for index in range(start, end)]


def _shortened(rows: Sequence[Row], most: int) -> list[Row]:
    """Keep `most` of the rows, mainly the first ones, and sum up the others in one."""
    if len(rows) <= most:
        return list(rows)
    tail = max(1, most // 4)
    head = most - tail
    return [*rows[:head], _left_out(rows[head].start, rows[-tail].start), *rows[-tail:]]


def _left_out(start: int, end: int) -> Row:
    count = end - start
    return Row(start, end, "1 row left out" if count == 1 else f"{count:,} rows left out")
