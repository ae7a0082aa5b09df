"""The stops that make one direction's route, in running order."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from xlbus.model import limits
from xlbus.model.arrays import Floats
from xlbus.visits.ordering import Call, calls_at, is_new_call, sequences

TOO_MANY_RIDERS = 0.05  # of the boardings, to be left off the route

# A plan's full trips call at every station, so a rare detour must not add its own.
_USUAL_STOP = 0.05  # of the runs
_TOO_FEW_RUNS = 0.25  # of the runs, for the commonest sequence to stand alone


def stops_of(rows: pl.DataFrame) -> list[str]:
    """One direction's stops: its commonest sequence, with the other usual stops that fit into it.

    Where riders were counted, they join it only if it would leave out many riders, as a short turn
    would, or if hardly two runs are alike, as when only the stops that were used are recorded.
    """
    found = sequences(rows)
    runs = Counter({calls: len(own) for calls, own in found.items()})
    if not runs:
        return []
    route, share = _commonest(rows, found)
    widened = _widened(route, runs)
    if not rows["boardings"].count():
        held = [calls for calls in runs if _is_within(calls, widened)]
        served = {stop for calls in held for stop, _ in calls}
        return [call[0] for call in widened if call in route or call[0] in served]
    added = {stop for stop, _ in widened} - {stop for stop, _ in route}
    riders = rows.filter(pl.col("station").is_in(added))["boardings"].sum()
    keeps_riders = riders <= TOO_MANY_RIDERS * float(rows["boardings"].sum())
    is_run_through = any(widened[0] in calls and widened[-1] in calls for calls in runs)
    is_wider = is_run_through and not (share >= _TOO_FEW_RUNS and keeps_riders)
    return [stop for stop, _ in (widened if is_wider else route)]


def _commonest(
    rows: pl.DataFrame, found: Mapping[tuple[Call, ...], list[int]]
) -> tuple[list[Call], float]:
    """The sequence that makes the most steps, and its share of the runs."""
    # By their stops alone, since times to the minute leave ties.
    alike: dict[frozenset[Call], list[int]] = defaultdict(list)
    for calls, runs in found.items():
        alike[frozenset(calls)] += runs
    stops = max(alike, key=lambda calls: len(alike[calls]) * (len(calls) - 1))
    share = len(alike[stops]) / sum(map(len, found.values()))
    if rows["number"].count():
        return list(max((c for c in found if set(c) == stops), key=lambda c: len(found[c]))), share
    some = rows.filter("is_stop", pl.col("run").is_in(sorted(alike[stops])[:200]))
    places: dict[Call, Floats] = defaultdict(lambda: np.zeros(2))
    for run in some.filter(is_new_call()).partition_by("run"):
        clock = run["clock"].fill_null(0).to_numpy()
        for place, call in enumerate(calls_at(run["station"].to_list())):
            places[call] += clock[place] - clock[0], place
    return sorted(places, key=lambda call: tuple(places[call])), share


def _widened(route: list[Call], runs: Counter[tuple[Call, ...]]) -> list[Call]:
    """The route with each usual stop that has one place on it. A branch's stops have none."""
    seen = Counter[Call]()
    for calls, number in runs.items():
        seen.update(dict.fromkeys(calls, number))
    usual = [call for call, number in seen.most_common() if number >= _USUAL_STOP * runs.total()]
    route = list(route)
    for call in [call for call in usual if call not in route] * 2:  # one may place another
        places = {other: place for place, other in enumerate(route)}
        after, before, shared = -1, len(route), 0
        for calls in (each for each in runs if call in each and call not in places):
            at = calls.index(call)
            after = max([after, *(places.get(other, -1) for other in calls[:at])])
            before = min([before, *(places.get(other, before) for other in calls[at + 1 :])])
            shared = max(shared, len(places.keys() & calls))
        if before == after + 1 and shared >= 2 and len(route) < limits.STATIONS:
            route.insert(before, call)
    return route


def _is_within(calls: Sequence[Call], route: Sequence[Call]) -> bool:
    """Whether the route passes these stops, in this order."""
    ahead = (stop for stop, _ in route)
    return all(stop in ahead for stop, _ in calls)
