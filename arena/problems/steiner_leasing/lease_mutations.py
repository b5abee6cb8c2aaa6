"""Search moves on the menu of leases."""

from dataclasses import replace

from arena.base.numbers import ONE, Number, power_below
from arena.model.instance import Instance
from arena.problems.steiner_leasing import metric_mutations
from arena.problems.steiner_leasing.model import Lease, Setting
from arena.toolkit.mutations.parent import Parent

_MAX_KINDS = 12
# Of a cost's or a duration's numerator and denominator together.
_MAX_BITS = 48


def lasting(setting: Setting, time: Number) -> Setting:
    """With the longest lease long enough to cover everything up to this time."""
    longest = max(setting.leases)
    if time < longest.duration or len(setting.leases) == 1:
        return setting
    longer = Lease(2 * power_below(time), longest.cost)
    return replace(setting, leases=tuple(longer if x == longest else x for x in setting.leases))


def _child(parent: Parent, leases: list[Lease], model: str | None = None) -> Instance | None:
    digits = max((x.numerator * x.denominator).bit_length() for lease in leases for x in lease)
    if not parent.may_change() or digits > _MAX_BITS:
        return None
    setting = replace(parent.setting, leases=tuple(leases), model=model or parent.setting.model)
    return metric_mutations.child(parent, setting, parent.requests)


def change_cost(parent: Parent) -> Instance | None:
    """Scale it, or put it at or just beside a multiple of another, where decisions flip."""
    rng, leases = parent.rng, list(parent.setting.leases)
    kind = rng.integer(0, len(leases) - 1)
    duration, cost = leases[kind]
    other = rng.choice([x.cost for x in leases if x.cost and x is not leases[kind]] or [ONE])
    multiple = other * rng.choice((1, 2, 3, 4, max(1, cost // other), Number(1, 2)))
    beside = multiple * (1 + Number(rng.choice((-1, 0, 1)), rng.choice((8, 64, 1024))))
    leases[kind] = Lease(duration, rng.choice((cost * parent.factor(), beside, beside)))
    return _child(parent, leases)


def change_duration(parent: Parent) -> Instance | None:
    rng, leases = parent.rng, list(parent.setting.leases)
    kind = rng.integer(0, len(leases) - 1)
    duration, cost = leases[kind]
    options = [duration * 2, duration * 4, duration / 2, 2 * power_below(parent.requests[-1].t)]
    if parent.setting.model == "standard":
        options += [power_below(duration) * Number(rng.integer(8, 15), 8)] * 2
    leases[kind] = Lease(rng.choice(options) or duration, cost)
    return _child(parent, leases)


def change_count(parent: Parent) -> Instance | None:
    """Drop a kind, or add one that is longer and costlier, or shorter and cheaper, than another."""
    rng, leases = parent.rng, list(parent.setting.leases)
    if not parent.may_change("leases"):
        return None
    duration, cost = leases[kind := rng.integer(0, len(leases) - 1)]
    if len(leases) >= _MAX_KINDS or (len(leases) > 1 and rng.random() < 0.3):
        return _child(parent, leases[:kind] + leases[kind + 1 :])
    way = rng.choice((1, 1, -1))
    longer, costlier = Number(2 << rng.integer(0, 3)), Number(rng.choice((9, 12, 16, 16, 24)), 8)
    return _child(parent, sorted([*leases, Lease(duration * longer**way, cost * costlier**way)]))


def change_model(parent: Parent) -> Instance | None:
    if not parent.may_change("model"):
        return None
    leases = [Lease(power_below(duration), cost) for duration, cost in parent.setting.leases]
    return _child(parent, leases, "standard" if parent.setting.model == "interval" else "interval")
