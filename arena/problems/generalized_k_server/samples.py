"""Fixed and random generalized k-server inputs, built from the size options."""

from arena.base.fields import Field
from arena.problems.generalized_k_server.model import Configuration, Request, Setting
from arena.toolkit import generators


def regular_setting(*, k: object = 3, n: object = 2) -> Setting:
    """Build the setting with k spaces of n points, and every server on point 0."""
    servers = Field(k, "k").whole(1, 1000)
    return Setting((Field(n, "n").whole(2, 1_000_000),) * servers, (0,) * servers)


def _configuration(source: generators.Source, sizes: tuple[int, ...]) -> Configuration:
    return tuple(source.integer(0, size - 1) for size in sizes)


def draw_setting(source: generators.Source, *, k: object = None, n: object = None) -> Setting:
    """Draw a random setting. Sizes that are not given vary."""
    servers = generators.size(source, "k", k, 1, 4)
    # Small spaces are the hard ones: their phases are long.
    largest = source.integer(2, 4)
    sizes = tuple(generators.size(source, "n", n, 2, largest, least=2) for _ in range(servers))
    return Setting(sizes, _configuration(source, sizes))


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    """Draw at most `most` requests, in blocks that may repeat."""
    return generators.pattern(source, lambda s: Request(_configuration(s, setting.sizes)), most)
