"""Finite metric spaces on the points 0..n-1."""

from arena.base.fields import Field
from arena.model.metrics.base import Metric
from arena.model.metrics.coordinates import Line, Points, Uniform
from arena.model.metrics.graph import Graph
from arena.model.metrics.matrix import Matrix
from arena.model.metrics.tree import Tree

__all__ = ["Graph", "Line", "Matrix", "Metric", "Points", "Tree", "Uniform", "read_metric"]

KINDS: dict[str, type[Metric]] = {
    metric.kind: metric for metric in (Uniform, Line, Points, Matrix, Graph, Tree)
}


def read_metric(data: Field) -> Metric:
    """Read and validate a metric of any kind."""
    if isinstance(data.value, Metric):
        return data.value  # A file reader has built and validated it already.
    return KINDS[data["kind"].one_of(KINDS)].read(data)
