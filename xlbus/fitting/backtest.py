"""Matches the simulation to the replay, and checks the match on days that it has not seen.

Both sides have only the trips that run the whole route.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from xlbus.fitting.mean_day import mean_day
from xlbus.fitting.missing import Service
from xlbus.fitting.replay import Replay
from xlbus.fitting.riders import with_borrowed_counts
from xlbus.fitting.street import Street, estimated, like_for_like
from xlbus.model import limits
from xlbus.model.arrays import Ints, ratio
from xlbus.model.direction import Direction
from xlbus.model.line import Line
from xlbus.model.route import Route, Station
from xlbus.model.settings import Settings
from xlbus.model.timetable import Timetable, Trip
from xlbus.simulation import simulate_one

# Capacities are chosen by the share that the replay leaves behind at them.
JUDGED_AT = 0.05
_MATCHED_AT = 0.1, JUDGED_AT, 0.025
_CHECKED_AT = 0.2, *_MATCHED_AT, 0.01
_FACTORS = 0, 0.4, 0.7, 1, 1.3, 1.7, 2.2
_TRACE = 1e-4  # a share too small to tell from none
_SIMULATED_RIDERS, _FEWEST_DAYS, _MOST_DAYS = 500_000, 20, 100
PAPERS = Street(departure_sd_min=0, group_size=1, daily_variation=0)


@dataclass(frozen=True)
class Comparison:
    """One direction's shares missed at several capacities, on the days left out of the fit."""

    capacities: list[int]
    judged: int  # which of them leaves about 5% in the replay
    replayed: list[float]
    foreseen: list[float]
    by_the_paper: list[float]  # foreseen with none of the street's roughness
    busier: float  # the share by which these days had more riders than the fitting days
    share_missing: float  # of the trips

    @property
    def ratio(self) -> float:
        return self.foreseen[self.judged] / max(self.replayed[self.judged], _TRACE)


@dataclass(frozen=True)
class Backtest:
    fitted_on: Ints
    checked_on: Ints
    comparisons: dict[str | None, Comparison]  # of each direction that can be checked


class WholeRoute:
    """One direction's trips from end to end, on some days: as a replay, and as a model."""

    def __init__(self, service: Service, days: Ints) -> None:
        runs = service.runs
        runs = runs[runs.pattern.all(axis=1) & runs.is_whole & np.isin(runs.day, days)]
        self._service = replace(service, runs=runs)
        self.days = len(runs.days)
        self.has_riders = bool(np.nansum(runs.boardings[:, :-1]) >= self.days > 0)

    @cached_property
    def replay(self) -> Replay:
        runs = self._service.runs
        counted, usual, _ = like_for_like(self._service, runs.days)
        return Replay(with_borrowed_counts(runs, ratio(counted, usual, 1.0)))

    def foreseen(self, street: Street, capacities: Sequence[int]) -> list[float]:
        """The share missed at each capacity, less that missed with ample room."""

        def missed(capacity: int) -> float:
            changed = self._model.with_settings(capacity=capacity, **street._asdict())
            share = simulate_one(changed, changed.own_timetable).total.missed
            return share.mean if share else 0.0

        with_ample_room = missed(limits.RIDERS)
        return [max(missed(capacity) - with_ample_room, 0) for capacity in capacities]

    @cached_property
    def _model(self) -> Line:
        day = mean_day(self._service)
        route = Route(tuple(Station(str(number)) for number in range(self._service.runs.stations)))
        days = np.clip(_SIMULATED_RIDERS // day.demand.total, _FEWEST_DAYS, _MOST_DAYS)
        settings = Settings(capacity=1, replications=int(days))
        direction = Direction(route, day.travel, day.demand, settings)
        trips = (Trip(0, direction.full, time) for time in day.departures.tolist())
        return Line((direction,), Timetable(trips))


def matched(services: Sequence[Service], days: Ints, given: Mapping[str, float]) -> Street:
    """The street's values, scaled until simulation leaves as many behind as these days' replay.

    Estimated one by one, they count the same unevenness twice. Values that are `given` stay.
    """
    first = estimated([each for service in services if len((each := on_days(service, days)).runs)])
    routes = [route for service in services if (route := WholeRoute(service, days)).has_riders]
    capacities = [list(map(each.replay.capacity_for, _MATCHED_AT)) for each in routes]
    pairs = list(zip(routes, capacities, strict=True))
    replayed = np.array([list(map(each.replay.missed, sizes)) for each, sizes in pairs])

    def street(factor: float) -> Street:
        return first.scaled(factor)._replace(**given)

    @cache
    def excess(values: Street) -> float:
        """The mean logarithm of foreseen over replayed."""
        foreseen = np.array([each.foreseen(values, sizes) for each, sizes in pairs])
        return float(np.log((foreseen + _TRACE) / (replayed + _TRACE)).mean())

    if not replayed.any():
        return street(1)
    # Between two of these factors, the excess is nearly a straight line.
    low = high = _FACTORS.index(1)
    while low > 0 and excess(street(_FACTORS[low])) > 0:
        low, high = low - 1, low
    while high < len(_FACTORS) - 1 and excess(street(_FACTORS[high])) < 0:
        low, high = high, high + 1
    ends = _FACTORS[low], _FACTORS[high]
    return street(float(np.interp(0, [excess(street(factor)) for factor in ends], ends)))


def backtest(services: Mapping[str | None, Service], given: Mapping[str, float]) -> Backtest:
    """Fit on alternate days, and check on the others."""
    days = all_days(services.values())
    fitted_on, checked_on = days[::2], days[1::2]
    if not len(checked_on):
        return Backtest(fitted_on, checked_on, {})
    street = matched(list(services.values()), fitted_on, given)
    found = {}
    for label, service in services.items():
        model, unseen = WholeRoute(service, fitted_on), WholeRoute(service, checked_on)
        if model.has_riders and unseen.has_riders and unseen.replay.missed(1):
            found[label] = _compared(model, unseen, street, service.share_missing)
    return Backtest(fitted_on, checked_on, found)


def _compared(model: WholeRoute, unseen: WholeRoute, street: Street, missing: float) -> Comparison:
    replay = unseen.replay
    capacities = sorted({replay.capacity_for(share) for share in _CHECKED_AT})
    return Comparison(
        capacities,
        capacities.index(replay.capacity_for(JUDGED_AT)),
        list(map(replay.missed, capacities)),
        model.foreseen(street, capacities),
        model.foreseen(PAPERS, capacities),
        replay.riders / unseen.days / (model.replay.riders / model.days) - 1,
        missing,
    )


def all_days(services: Iterable[Service]) -> Ints:
    return np.unique(np.concatenate([service.runs.day for service in services]))


def on_days(service: Service, days: Ints) -> Service:
    return replace(service, runs=service.runs[np.isin(service.runs.day, days)])
