"""A simulated day summed by station and by the period in which a bus is due there."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlbus.model.arrays import Floats
from xlbus.report.directions import DirectionStudy

_MOST_PERIODS = 48


@dataclass(frozen=True)
class DayGrid:
    """[station, period], without the last station or the riders who come after the last bus."""

    starts: Floats
    length_min: float
    places: Floats
    load: Floats
    arrivals: Floats
    missed: Floats

    @classmethod
    def of(cls, own: DirectionStudy) -> Self:
        """For a direction with trips. A bus counts only on the segments that it runs."""
        settings, calls, times = own.direction.settings, own.outcome.calls, own.passing_times()
        trip, station = np.nonzero(np.isfinite(times[:, :-1] + times[:, 1:]))
        due = times[trip, station]
        merged = math.ceil(np.ptp(due) / settings.period_min / _MOST_PERIODS)
        length = settings.period_min * max(merged, 1)
        period = np.maximum(np.ceil(due / length - 1e-9).astype(int) - 1, 0)
        first, count = period.min(), np.ptp(period) + 1

        def summed(values: Floats) -> Floats:
            sums = np.zeros((times.shape[1] - 1, count))
            np.add.at(sums, (station, period - first), values[trip, station])
            return sums

        places = np.full(calls.load.shape, float(settings.capacity))
        sums = map(summed, (places, calls.load, calls.arrivals, calls.missed))
        return cls((first + np.arange(count)) * length, length, *sums)
