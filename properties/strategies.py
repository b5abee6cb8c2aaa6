"""Hypothesis strategies for numbers, metrics, trees, delay functions and instances.

They reach ties, simultaneous arrivals, zero distances and wide scales, and they shrink to small
integers.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from hypothesis import strategies as st

from arena.base.fields import Field
from arena.base.numbers import Number
from arena.base.options import check_names, defaults, take
from arena.io.configuration import check_sizes, read_setting
from arena.model import registry
from arena.model.delays import Delay
from arena.model.instance import Instance
from arena.model.metrics import Metric, Tree
from arena.model.metrics.shapes import shape_names
from arena.model.problem import Problem
from arena.toolkit import generators

__all__ = ["delays", "instances", "metrics", "numbers", "settings", "trees"]

T = TypeVar("T")


class _Choices:
    """Hypothesis as a source of choices."""

    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def integer(self, low: int, high: int) -> int:
        return self._draw(st.integers(low, high))

    def many(self, item: Callable[[generators.Source], T], low: int, high: int) -> list[T]:
        return self._draw(st.lists(_drawn(item), min_size=low, max_size=high))


@st.composite
def _drawn(draw: st.DrawFn, sample: Callable[[generators.Source], T]) -> T:
    return sample(_Choices(draw))


def numbers() -> st.SearchStrategy[Number]:
    """Exact lengths and gaps, at least 0."""
    return _drawn(generators.number)


def delays() -> st.SearchStrategy[Delay]:
    """Delay functions: linear, or with corners and flat pieces."""
    return _drawn(generators.delay)


def trees(*, min_points: int = 1, max_points: int = 8) -> st.SearchStrategy[Tree]:
    """Weighted trees, rooted at 0."""
    _check_range(min_points, max_points)
    return _drawn(lambda source: generators.tree(source, min_points, max_points))


def metrics(
    *, kinds: str | Sequence[str] = "any", min_points: int = 1, max_points: int = 6
) -> st.SearchStrategy[Metric]:
    """Metrics of the `kinds` uniform, line, tree, hst, star, points, graph and matrix."""
    _check_range(min_points, max_points)
    names = shape_names(kinds)
    return _drawn(lambda source: generators.metric(source, names, min_points, max_points))


def settings(problem: str | Problem, **sizes: Any) -> st.SearchStrategy[Any]:
    """Settings of a problem. `sizes` are those of `arena fuzz --set`; the others vary."""
    draw_setting = registry.problem(problem).draw_setting
    check_names(sizes, defaults(draw_setting), "size")
    return _drawn(lambda source: draw_setting(source, **sizes))


def instances(
    problem: str | Problem, *, requests: int | None = None, setting: Any = None, **sizes: Any
) -> st.SearchStrategy[Instance]:
    """Valid instances of at most `requests` requests, on one `setting` or on varying ones."""
    found = registry.problem(problem)
    most = found.fuzz_requests if requests is None else Field(requests, "requests").whole(0, 2000)
    kinds = take(sizes, found.draw_requests)
    stages = some_settings(found, setting, sizes)

    @st.composite
    def instance(draw: st.DrawFn) -> Instance:
        drawn = draw(stages)
        return Instance(
            found, drawn, tuple(found.draw_requests(_Choices(draw), drawn, most, **kinds))
        )

    return instance()


def some_settings(problem: Problem, setting: Any, sizes: dict[str, Any]) -> st.SearchStrategy[Any]:
    check_sizes(sizes, setting)
    return (
        settings(problem, **sizes) if setting is None else st.just(read_setting(problem, setting))
    )


def _check_range(least: int, most: int) -> None:
    Field(most, "max_points").whole(Field(least, "min_points").whole(1))
