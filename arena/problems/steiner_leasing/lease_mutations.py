"""The search's mutations of the kinds of lease and of the leasing model."""

from dataclasses import replace

from arena.base.numbers import ONE, Number, power_below
from arena.model.instance import Instance
from arena.problems.steiner_leasing import metric_mutations
from arena.problems.steiner_leasing.model import Lease, Setting
from arena.toolkit.mutations.parent import Parent

_MAX_KINDS = 12
# The most bits that the numerator and denominator of a cost or a duration may have together.
_MAX_BITS = 48


def covering_until(setting: Setting, time: Number) -> Setting:
    """Return the setting with its longest lease extended to last beyond this time.

    A setting with only one kind of lease is left as it is.
    """
    longest = max(setting.leases)
    if time < longest.duration or len(setting.leases) == 1:
        return setting
    longer = Lease(2 * power_below(time), longest.cost)
    return replace(setting, leases=tuple(longer if x == longest else x for x in setting.leases))


def _child(parent: Parent, leases: list[Lease], model: str | None = None) -> Instance | None:
    """Return the parent with these leases, or None if that is not allowed."""
    digits = max((x.numerator * x.denominator).bit_length() for lease in leases for x in lease)
    if not parent.may_change() or digits > _MAX_BITS:
        return None
    setting = replace(parent.setting, leases=tuple(leases), model=model or parent.setting.model)
    return metric_mutations.child(parent, setting, parent.requests)


def change_cost(parent: Parent) -> Instance | None:
    """Scale one cost, or set it at or near a multiple of another, where decisions flip."""
    rng, leases = parent.rng, list(parent.setting.leases)
    kind = rng.integer(0, len(leases) - 1)
    duration, cost = leases[kind]
    other = rng.choice([x.cost for x in leases if x.cost and x is not leases[kind]] or [ONE])
    multiple = other * rng.choice((1, 2, 3, 4, max(1, cost // other), Number(1, 2)))
    near_multiple = multiple * (1 + Number(rng.choice((-1, 0, 1)), rng.choice((8, 64, 1024))))
    leases[kind] = Lease(
        duration, rng.choice((cost * parent.factor(), near_multiple, near_multiple))
    )
    return _child(parent, leases)


def change_duration(parent: Parent) -> Instance | None:
    """Scale one duration, or make it cover all requests."""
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
    kind = rng.integer(0, len(leases) - 1)
    duration, cost = leases[kind]
    if len(leases) >= _MAX_KINDS or (len(leases) > 1 and rng.random() < 0.3):
        return _child(parent, leases[:kind] + leases[kind + 1 :])
    exponent = rng.choice((1, 1, -1))
    longer, costlier = Number(2 << rng.integer(0, 3)), Number(rng.choice((9, 12, 16, 16, 24)), 8)
    return _child(
        parent, sorted([*leases, Lease(duration * longer**exponent, cost * costlier**exponent)])
    )


def change_model(parent: Parent) -> Instance | None:
    """Switch to the other model, and round the durations down to powers of two."""
    if not parent.may_change("model"):
        return None
    leases = [Lease(power_below(duration), cost) for duration, cost in parent.setting.leases]
    return _child(parent, leases, "standard" if parent.setting.model == "interval" else "interval")
