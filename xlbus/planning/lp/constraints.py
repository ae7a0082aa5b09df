"""The LP's constraints: on each segment in each period, buses must cover the minimum supply."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from scipy import sparse

from xlbus.model.arrays import Floats, Ints
from xlbus.planning.lag_weights import lag_weights
from xlbus.planning.limits.dispatch import DispatchLimits
from xlbus.planning.loads import lagged_loads, loads_by, minimum_supply, widened
from xlbus.planning.periods import Periods

_LEAST_LOAD, _LEAST_WEIGHT = 1, 0.5  # below these, a constraint would call for absurd numbers
_NEGLIGIBLE = 1e-7
_INSTANT_MIN = 1e-3


@dataclass(frozen=True, eq=False)
class CapacityConstraints:
    """The rows `weights · x + opening_trip ≥ buses`, where x is the trips by dispatch period."""

    segment: Ints
    period: Ints
    weights: sparse.csr_array
    opening_trip: Floats
    buses: Floats  # θ / K

    @classmethod
    def of(cls, limits: DispatchLimits, periods: Periods) -> Self:
        direction, settings = limits.direction, limits.settings
        travel, opening = direction.scheduled_travel, periods.start[: limits.opening_trips]
        first_bus, last_bus = travel.path([periods.start[0], periods.end[-1]])
        loads, early = (
            lagged_loads(direction, first_bus, last_bus),
            loads_by(direction, first_bus[None])[0],
        )
        spread = settings.dispersion, settings.daily_variation

        # The trip at `First departure` is one more dispatch period, an instant long.
        start = np.append(periods.start, opening)
        end = np.append(periods.end, opening + _INSTANT_MIN)
        columns, blocks = [], []
        for segment, (s, t, w) in enumerate(
            lag_weights(travel, 0, start, end, settings.period_min)
        ):
            load = widened(loads[[segment]], int(t.max()) + 1)[0]
            served = np.bincount(t, w * (s < len(periods)), len(load)) > _LEAST_WEIGHT - _NEGLIGIBLE
            load[np.argmax(served)] += early[segment]
            kept = np.flatnonzero(served & (load > _LEAST_LOAD - _NEGLIGIBLE))
            opening_trip = np.bincount(t, w * (s == len(periods)), len(load))[kept]
            buses = minimum_supply(load[kept], settings.service_level, *spread) / settings.capacity
            columns.append((np.full(len(kept), segment), kept, opening_trip, buses))
            used = (s < len(periods)) & (w > _NEGLIGIBLE)
            cells = w[used], (t[used].astype(np.int32), s[used].astype(np.int32))
            blocks.append(sparse.csr_array(cells, shape=(len(load), len(periods)))[kept])
        segments, numbers, *sides = map(np.concatenate, zip(*columns, strict=True))
        return cls(segments, numbers, sparse.vstack(blocks), *sides)

    def __len__(self) -> int:
        return len(self.buses)

    def only(self, rows: Ints) -> "CapacityConstraints":
        return CapacityConstraints(*(getattr(self, column.name)[rows] for column in fields(self)))

    def pooled(self, periods: Periods, longer: Periods) -> "CapacityConstraints":
        """The same rows, where the dispatch periods within each longer one share a rate."""
        within = np.searchsorted(longer.end, (periods.start + periods.end) / 2)
        shares = periods.minutes / longer.minutes[within], (np.arange(len(periods)), within)
        return replace(self, weights=self.weights @ sparse.csr_array(shares))

    def met(self, x: Floats) -> Floats:
        """The share of each row's buses that these trips supply."""
        share: Floats = (self.weights @ x + self.opening_trip) / self.buses
        return share

    @property
    def dispatch_period(self) -> Ints:
        """For each row, the dispatch period in the middle of those that serve it."""
        middle = self.weights @ np.arange(self.weights.shape[1]) / self.weights.sum(axis=1)
        return np.asarray(np.round(middle), dtype=np.int64)
