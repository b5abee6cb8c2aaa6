"""A time axis on which the folded rounds of each loop shrink to a narrow band."""

from bisect import bisect_right
from typing import NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.instance import Instance
from arena.reports.ledger import arrival
from arena.reports.loops import MAX_UNFOLDED, folds_of, program_of
from arena.reports.scales import Scale, short
from arena.reports.text import counted

# Each band is this wide, as a share of all that is shown in full. Together they take at most half.
_BAND_WIDTH = Number(1, 6)


class Band(NamedTuple):
    """The moments strictly between `low` and `high`, and a `label` that says what they hold."""

    low: Number
    high: Number
    label: str


def bands_of(instance: Instance, stop: int | None) -> list[Band]:
    """The bands for the folded rounds, and for what follows a fault after `stop` requests."""
    folds, count = folds_of(instance, stop), len(instance.requests)
    bands = [_band(instance, f.start, f.end, counted(f.rounds, "more round")) for f in folds]
    if stop is not None and count - stop > MAX_UNFOLDED and program_of(instance):
        bands.append(_band(instance, stop + 1, count, counted(count - stop - 1, "more request")))
    return [band for band in bands if band.low < band.high]


def _band(instance: Instance, start: int, end: int, label: str) -> Band:
    """The band around `requests[start:end]`, which reaches halfway to their neighbours."""
    margin = (arrival(instance, start + 1) - arrival(instance, start)) / 2
    low = arrival(instance, start) + margin
    if end < len(instance.requests):
        margin = (arrival(instance, end + 1) - arrival(instance, end)) / 2
    return Band(low, arrival(instance, end) + margin, label)


class FoldedScale(Scale):
    """The axis `whole`, with each of the `bands` squeezed."""

    def __init__(self, whole: Scale, bands: list[Band]) -> None:
        self.bands = bands
        self._lows = [band.low for band in bands]
        self._shown = [value for value in whole.values if self.band_at(value) is None]
        values = [*self._shown, *self._lows, *(band.high for band in bands)]
        unfolded = max(values) - min(values) - sum(band.high - band.low for band in bands)
        self._width = (unfolded or whole.span) * min(_BAND_WIDTH, Number(1, len(bands)))
        # How much the bands before each one have shrunk in all.
        self._saved = [ZERO]
        for band in bands:
            self._saved.append(self._saved[-1] + band.high - band.low - self._width)
        super().__init__(map(self._squeezed, values))

    def band_at(self, moment: Number | None) -> Band | None:
        """The band that hides a moment, if any."""
        index = 0 if moment is None else bisect_right(self._lows, moment)
        if moment is None or index == 0:
            return None
        band = self.bands[index - 1]
        return band if band.low < moment < band.high else None

    def _squeezed(self, value: Number) -> Number:
        index = bisect_right(self._lows, value)
        if index and value < (band := self.bands[index - 1]).high:
            share = (value - band.low) / (band.high - band.low)
            return band.low - self._saved[index - 1] + share * self._width
        return value - self._saved[index]

    def __call__(self, value: Number) -> float:
        return super().__call__(self._squeezed(value))

    def ticks(self, most: int) -> dict[float, str]:
        """Label moments that are shown, as far apart as `most` even ticks would be."""
        ticks: dict[float, str] = {}
        last = -1.0
        for value in self._shown:
            if self(value) - last >= 1 / most:
                last = self(value)
                ticks[last] = short(value - self.origin)
        return ticks
