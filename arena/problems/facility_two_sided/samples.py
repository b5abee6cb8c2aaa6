"""Fixed and random inputs for two-sided facility location, built from the size options."""

from arena.base.fields import Field
from arena.base.numbers import Number
from arena.problems.facility import samples
from arena.problems.facility_two_sided.model import Request, Setting
from arena.toolkit import generators


def _rate(facility_waiting: object) -> Number:
    return Number(Field(facility_waiting, "facility_waiting").whole(0, 1))


def regular_setting(
    *, n: object = 4, metric: object = "line", price: object = 4, facility_waiting: object = 1
) -> Setting:
    """Build the setting with n points, each with the opening cost `price`."""
    sites = samples.regular_setting(n=n, metric=metric, price=price)
    return Setting(sites.metric, sites.opening, _rate(facility_waiting))


def draw_setting(
    source: generators.Source,
    *,
    n: object = None,
    metric: object = "any",
    opening: object = "any",
    facility_waiting: object = 1,
) -> Setting:
    """Draw a random setting. Sizes that are not given vary."""
    return Setting(*samples.draw_sites(source, n, metric, opening), _rate(facility_waiting))


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    """Draw at most `most` requests, all of which pay for waiting at rate 1."""
    return samples.draw_requests(source, setting, most, waiting="linear")
