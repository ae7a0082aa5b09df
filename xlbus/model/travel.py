"""How long buses take between stations, by the time of day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from xlbus.model.arrays import Floats, Ints, frozen
from xlbus.model.errors import require

_TIE_MIN = 1e-9  # sums of minutes that should land on a boundary may fall just short of it


@dataclass(frozen=True, eq=False)
class TravelTimes:
    """Each segment's normal travel time, dwell included, as a step function of the clock.

    `mean_min[segment, step]` holds from `starts[step]` to the next start, and the first step also
    before it.
    """

    starts: Floats
    mean_min: Floats
    sd_min: Floats

    def __post_init__(self) -> None:
        for name in ("starts", "mean_min", "sd_min"):
            object.__setattr__(self, name, frozen(getattr(self, name)))
        times = np.array([self.mean_min, self.sd_min])
        require(np.all(np.isfinite(times) & (times >= 0)), "Travel times must be 0 or more.")

    @classmethod
    def of(cls, segments: Sequence[Sequence[tuple[float, float, float]]]) -> Self:
        """From each segment's own rows of (start, mean, sd)."""
        tables = [np.array(sorted(rows), dtype=float) for rows in segments]
        starts = np.unique(np.concatenate([table[:, 0] for table in tables]))
        steps = np.array([table[_step_at(table[:, 0], starts)] for table in tables])
        return cls(starts, steps[:, :, 1], steps[:, :, 2])

    @property
    def segments(self) -> int:
        return len(self.mean_min)

    def between(self, first: int, last: int) -> "TravelTimes":
        """The segments from one station to a later one."""
        return TravelTimes(self.starts, self.mean_min[first:last], self.sd_min[first:last])

    def padded(self, slack: float) -> "TravelTimes":
        """With so many standard deviations added to each mean."""
        return TravelTimes(self.starts, self.mean_min + slack * self.sd_min, self.sd_min)

    def follow(self, leaving: ArrayLike, origin: int = 0) -> Iterator[tuple[Floats, Floats]]:
        """At each station from `origin` on: the mean path's clock time, and its variance."""
        time = np.asarray(leaving, dtype=float)
        variance = np.zeros_like(time)
        yield time, variance
        for mean, sd in zip(self.mean_min[origin:], self.sd_min[origin:], strict=True):
            step = _step_at(self.starts, time)
            time, variance = time + mean[step], variance + sd[step] ** 2
            yield time, variance

    def path(self, leaving: ArrayLike) -> Floats:
        """The mean path's clock times, [bus, station]."""
        return np.stack([time for time, _ in self.follow(leaving)], axis=-1)

    def run_min(self, leaving: ArrayLike) -> Floats:
        """Minutes from the first station to the last."""
        for time, _ in self.follow(leaving):
            arrival = time
        minutes: Floats = arrival - np.asarray(leaving, dtype=float)
        return minutes


def _step_at(starts: Floats, times: Floats) -> Ints:
    step: Ints = np.maximum(np.searchsorted(starts, times + _TIE_MIN, side="right") - 1, 0)
    return step
