"""Generated set cover inputs."""

from arena.base.fields import Field
from arena.problems.nonmetric_facility.samples import bit_graph, draw_graph, draw_order
from arena.problems.set_cover.model import Request, Setting
from arena.toolkit import generators


def regular_setting(*, sets: object = 4, elements: object = None) -> Setting:
    """The family of the bit game: set i holds the numbers that have bit i on."""
    return Setting.of_graph(bit_graph(Field(sets, "sets"), Field(elements, "elements")))


def draw_setting(
    source: generators.Source, *, sets: object = None, elements: object = None
) -> Setting:
    sizes = Field(sets, "sets"), Field(elements, "elements")
    return Setting.of_graph(draw_graph(source, *sizes, free=True))


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    return list(map(Request, draw_order(source, list(setting.holding.filled), most)))
