"""From boardings and alightings to origins and destinations."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlbus.model import limits
from xlbus.model.arrays import Floats, Ints, ratio
from xlbus.model.errors import require
from xlbus.model.timetable import Pattern
from xlbus.model.travel import TravelTimes

_MOST_FLOWS = 3 * limits.ROWS


@dataclass(frozen=True, eq=False)
class Counts:
    """Riders counted at the doors, as rows. Rows that repeat or overlap add up."""

    start: Floats
    end: Floats
    station: Ints
    riders: Floats

    def at(self, station: int) -> tuple[Floats, Floats]:
        """The edges of a station's periods, and its riders between each two."""
        here = (self.station == station) & (self.riders > 0)
        start, end = self.start[here], self.end[here]
        edges = np.unique([start, end])
        first, last = np.searchsorted(edges, [start, end])
        rate = self.riders[here] / (end - start)

        def in_force(weights: Floats | None) -> Floats:
            steps = np.bincount(first, weights, len(edges)) - np.bincount(last, weights, len(edges))
            return np.cumsum(steps, dtype=float)[:-1]

        # Rates that cancel leave a rounding error, which must not pass for riders in a gap.
        return edges, np.maximum(in_force(rate), 0) * (in_force(None) > 0) * np.diff(edges)

    def between(self, passing: Floats) -> Floats:
        """The riders between each two of every station's own times, [period, station]."""
        counted = np.zeros((len(passing) - 1, passing.shape[1]))
        for station in np.unique(self.station[self.riders > 0]):
            edges, riders = self.at(station)
            so_far = np.interp(passing[:, station], edges, np.append(0, np.cumsum(riders)))
            counted[:, station] = np.diff(so_far)
        return counted


def flows_from_counts(
    boardings: Counts, alightings: Counts, travel: TravelTimes, patterns: Iterable[Pattern] = ()
) -> Floats:
    """Rows of (start, end, origin, destination, riders), with the boardings as they were counted.

    Riders alight later than they board, so the two are matched in dispatch time, where the same
    buses carry both. Nobody rides between two stations that the `patterns` serve but never join.
    """
    stations = travel.segments + 1
    arrivals = [boardings.at(origin) for origin in range(stations - 1)]
    size = sum(np.count_nonzero(r) * (stations - 1 - i) for i, (_, r) in enumerate(arrivals))
    require(
        size <= _MOST_FLOWS,
        f"the counts make {size:,} flows between stations; the limit is {_MOST_FLOWS:,}."
        " Use longer periods.",
    )
    dispatch = _dispatch_edges(np.concatenate([boardings.start, boardings.end]), travel)
    passing = np.maximum.accumulate(travel.path(dispatch), axis=0)
    rides = _possible_rides(patterns, stations)
    shares = _share_alighting(boardings.between(passing), alightings.between(passing), rides)
    flows = [np.empty((0, 5))]
    for origin, (edges, riders) in enumerate(arrivals):
        if len(riders):
            leaving = np.maximum(shares * rides[origin], _last_stations(rides[origin]))
            mix = _mean_between(edges, passing[:, origin], _destinations(leaving[:, origin + 1 :]))
            onward = riders[:, None] * mix
            period, stop = np.nonzero(onward > 1e-12)
            ends = np.full(len(stop), origin), origin + 1 + stop
            flows.append(
                np.column_stack([edges[period], edges[period + 1], *ends, onward[period, stop]])
            )
    return np.concatenate(flows)


def _dispatch_edges(counted: Floats, travel: TravelTimes) -> Floats:
    """The counts' own edges, carried back to the buses that meet the first riders down the line."""
    edges = np.union1d(np.floor(counted), np.ceil(counted.max()))
    length = edges[1] - edges[0]
    earlier = math.ceil(travel.mean_min.max(axis=1).sum() / length)
    return np.append(edges[0] - length * np.arange(earlier, 0, -1), edges)


def joined_by(patterns: Iterable[Pattern], stations: int) -> NDArray[np.bool_]:
    """Whether some pattern calls at a station and then at another, [origin, destination]."""
    joined = np.zeros((stations, stations), bool)
    for pattern in patterns:
        joined[np.ix_(pattern.calls, pattern.calls)] = True
    return np.triu(joined, 1)


def _possible_rides(patterns: Iterable[Pattern], stations: int) -> Floats:
    """1 for each ride that may be made. Riders at a station with no service are not hidden."""
    joined = joined_by(patterns, stations)
    return np.triu(joined | ~joined.any(axis=0) | ~joined.any(axis=1, keepdims=True), 1).astype(
        float
    )


def _last_stations(rides: Floats) -> Floats:
    """1 at the furthest station that can be reached, where all must alight."""
    return np.asarray(rides * (rides[..., ::-1].cumsum(axis=-1)[..., ::-1] == 1))


def _share_alighting(boardings: Floats, alightings: Floats, rides: Floats) -> Floats:
    """The share who alight, of those aboard who could, [period, station]."""
    boardings[:, -1] = alightings[:, 0] = 0
    alightings *= ratio(boardings.sum(axis=1), alightings.sum(axis=1))[:, None]
    # Origins with the same stations ahead of them share a column, so there is usually one.
    ahead, kind = np.unique(rides + np.tri(len(rides)), axis=0, return_inverse=True)
    share, aboard = np.ones_like(boardings), np.zeros((len(boardings), len(ahead)))
    for station, (may, must) in enumerate(zip(ahead.T, _last_stations(ahead).T, strict=True)):
        free, others = aboard @ (may - must), (alightings[:, station] - aboard @ must).clip(0)
        share[:, station] = ratio(np.minimum(others, free), free)
        aboard *= 1 - np.maximum(share[:, [station]] * may, must)
        aboard[:, kind.flat[station]] += boardings[:, station]
    return share


def _destinations(leaving: Floats) -> Floats:
    """Where a rider alights, given the share that alights at each station ahead."""
    still_aboard = np.cumprod(1 - leaving, axis=1)
    return leaving * np.column_stack([np.ones(len(leaving)), still_aboard[:, :-1]])


def _mean_between(edges: Floats, steps: Floats, values: Floats) -> Floats:
    """The mean between each two edges of rows of values, each of which holds between two steps."""
    cuts = np.union1d(edges, np.clip(steps, edges[0], edges[-1]))
    step = np.minimum(np.searchsorted(steps, cuts[:-1], side="right") - 1, len(values) - 1)
    pieces = values[step] * np.diff(cuts)[:, None]
    sums: Floats = np.add.reduceat(pieces, np.searchsorted(cuts, edges[:-1]))
    return sums / np.diff(edges)[:, None]
