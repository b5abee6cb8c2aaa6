"""Hypothesis strategies for numbers, metrics, trees, delay functions and instances.

They often generate the edge cases of online algorithms: ties, simultaneous arrivals, zero distances
and numbers of very different magnitudes. Their values shrink to small integers.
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


class _HypothesisSource:
    """A `Source` that takes its choices from Hypothesis, so that the results can shrink."""

    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def integer(self, low: int, high: int) -> int:
        return self._draw(st.integers(low, high))

    def many(self, item: Callable[[generators.Source], T], low: int, high: int) -> list[T]:
        return self._draw(st.lists(_drawn(item), min_size=low, max_size=high))


@st.composite
def _drawn(draw: st.DrawFn, sample: Callable[[generators.Source], T]) -> T:
    """Turn a generator that draws from a `Source` into a strategy."""
    return sample(_HypothesisSource(draw))


def numbers() -> st.SearchStrategy[Number]:
    """Generate exact non-negative numbers, for use as distances or as gaps between arrivals.

    Returns:
        A strategy for `Number`s. Zeros, ties and near ties are common.

    Examples:
        >>> from properties.strategies import numbers
        >>> from hypothesis import given
        >>> @given(numbers())
        ... def test_not_negative(number):
        ...     assert number >= 0
        >>> test_not_negative()
    """
    return _drawn(generators.number)


def delays() -> st.SearchStrategy[Delay]:
    """Generate delay functions: linear, or piecewise linear with possibly flat pieces.

    Returns:
        A strategy for delay functions. Their method `cost` maps a waiting time to its cost.

    Examples:
        >>> from properties.strategies import delays, numbers
        >>> from hypothesis import given
        >>> @given(delays(), numbers())
        ... def test_non_decreasing(delay, wait):
        ...     assert delay.cost(wait) <= delay.cost(wait + 1)
        >>> test_non_decreasing()
    """
    return _drawn(generators.delay)


def trees(*, min_points: int = 1, max_points: int = 8) -> st.SearchStrategy[Tree]:
    """Generate weighted trees, rooted at node 0.

    Args:
        min_points: The minimum number of nodes.
        max_points: The maximum number of nodes.

    Returns:
        A strategy for tree metrics.

    Raises:
        InputError: Unless `1 <= min_points <= max_points`.

    Examples:
        >>> from properties.strategies import trees
        >>> from hypothesis import given
        >>> @given(trees(max_points=4))
        ... def test_edge_count(tree):
        ...     assert len(tree.edges) == tree.n - 1
        >>> test_edge_count()
    """
    _check_range(min_points, max_points)
    return _drawn(lambda source: generators.tree(source, min_points, max_points))


def metrics(
    *, kinds: str | Sequence[str] = "any", min_points: int = 1, max_points: int = 6
) -> st.SearchStrategy[Metric]:
    """Generate finite metric spaces.

    Args:
        kinds: One or several of `"uniform"`, `"line"`, `"tree"`, `"hst"`, `"star"`, `"points"`,
            `"graph"` and `"matrix"`, or `"any"` for all of them.
        min_points: The minimum number of points.
        max_points: The maximum number of points.

    Returns:
        A strategy for metrics. Distinct points may be at distance 0.

    Raises:
        InputError: If a kind is unknown, or unless `1 <= min_points <= max_points`.

    Examples:
        >>> from properties.strategies import metrics
        >>> from hypothesis import given
        >>> @given(metrics(kinds=["line", "star"], min_points=2))
        ... def test_symmetric(metric):
        ...     assert metric.dist(0, 1) == metric.dist(1, 0)
        >>> test_symmetric()
    """
    _check_range(min_points, max_points)
    names = shape_names(kinds)
    return _drawn(lambda source: generators.metric(source, names, min_points, max_points))


def settings(problem: str | Problem, **sizes: Any) -> st.SearchStrategy[Any]:
    """Generate settings of a problem: the part of an instance that is known in advance.

    Args:
        problem: The problem or its name.
        **sizes: The sizes to fix, as for `arena fuzz --set`, such as `k=2`. The others vary.

    Returns:
        A strategy for the problem's `Setting`.

    Raises:
        InputError: If the problem or the name of a size is unknown.

    Examples:
        >>> from properties.strategies import settings
        >>> from hypothesis import given
        >>> @given(settings("k-server", k=2))
        ... def test_two_servers(setting):
        ...     assert len(setting.servers) == 2
        >>> test_two_servers()
    """
    draw_setting = registry.problem(problem).draw_setting
    check_names(sizes, defaults(draw_setting), "size")
    return _drawn(lambda source: draw_setting(source, **sizes))


def instances(
    problem: str | Problem, *, requests: int | None = None, setting: Any = None, **sizes: Any
) -> st.SearchStrategy[Instance]:
    """Generate valid instances of a problem.

    Args:
        problem: The problem or its name.
        requests: The maximum number of requests, up to 2000. The default depends on the problem.
        setting: A fixed setting for all instances: a `Setting`, its JSON, an instance, or the path
            of an instance file. By default the setting varies.
        **sizes: The options to fix, as for `arena fuzz --set`: sizes of the setting, such as `k=2`,
            and options for the requests, such as `waiting="deadline"`.

    Returns:
        A strategy for `Instance`s.

    Raises:
        InputError: If the problem or an option is unknown, if `requests` or `setting` is invalid,
            or if both a setting and sizes of a setting are given.

    Examples:
        >>> import arena
        >>> from properties.strategies import instances
        >>> from hypothesis import given
        >>> @given(instances("k-server", requests=5, k=2, metric="uniform"))
        ... def test_lru_is_2_competitive(instance):
        ...     result = arena.run(instance, "lru")
        ...     assert result.alg <= 2 * result.opt + 2
        >>> test_lru_is_2_competitive()
    """
    found = registry.problem(problem)
    most = found.fuzz_requests if requests is None else Field(requests, "requests").whole(0, 2000)
    kinds = take(sizes, found.draw_requests)
    setting_strategy = some_settings(found, setting, sizes)

    @st.composite
    def instance(draw: st.DrawFn) -> Instance:
        drawn = draw(setting_strategy)
        drawn_requests = found.draw_requests(_HypothesisSource(draw), drawn, most, **kinds)
        return Instance(found, drawn, tuple(drawn_requests))

    return instance()


def some_settings(problem: Problem, setting: Any, sizes: dict[str, Any]) -> st.SearchStrategy[Any]:
    """Return a strategy for the fixed `setting` if there is one, or else for these `sizes`."""
    check_sizes(sizes, setting)
    if setting is None:
        return settings(problem, **sizes)
    return st.just(read_setting(problem, setting))


def _check_range(min_points: int, max_points: int) -> None:
    least = Field(min_points, "min_points").whole(1)
    Field(max_points, "max_points").whole(least)
