"""Generates set cover inputs: a fixed setting of a given size, and random inputs."""

from arena.base.fields import Field
from arena.problems.nonmetric_facility.samples import bit_graph, draw_graph, draw_order
from arena.problems.set_cover.model import Request, Setting
from arena.toolkit import generators


def regular_setting(*, sets: object = 4, elements: object = None) -> Setting:
    """Return the family of the bit game: set i contains the numbers that have bit i set."""
    return Setting.of_graph(bit_graph(Field(sets, "sets"), Field(elements, "elements")))


def draw_setting(
    source: generators.Source, *, sets: object = None, elements: object = None
) -> Setting:
    """Draw a setting. A size that is None is chosen at random."""
    sizes = Field(sets, "sets"), Field(elements, "elements")
    return Setting.of_graph(draw_graph(source, *sizes, free=True))


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    """Draw at most `most` requests, for elements that lie in some set."""
    return list(map(Request, draw_order(source, list(setting.holding.filled), most)))
