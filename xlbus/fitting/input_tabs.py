"""The mean days of a route's directions, as the tables of a workbook."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from xlbus.fitting.mean_day import MeanDay
from xlbus.inputs.entries import Columns
from xlbus.model.route import Route
from xlbus.model.timetable import FULL, Pattern

Row = dict[str, Any]


def tables(
    routes: Mapping[str | None, Route], days: Mapping[str | None, MeanDay]
) -> dict[str, Columns]:
    """By the keys of `Entries`. Only two directions need their labels, and only patterns names."""
    patterns = {label: patterns_of(day) for label, day in days.items()}
    used = {pattern.name for each in patterns.values() for pattern in each} - {FULL}
    names = sorted(used, key=lambda name: (len(name), name))
    found: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for label, day in days.items():
        for key, row in _rows(routes[label], day, patterns[label], names):
            for column, value in ({"direction": label} | row if len(days) > 1 else row).items():
                found[key][column].append(value)
    return {key: dict(columns) for key, columns in found.items()}


def patterns_of(day: MeanDay) -> list[Pattern]:
    """Each trip's pattern: `full`, and then `Short 1`, `Express 1` and so on by their trips."""
    trips = [tuple(np.flatnonzero(calls).tolist()) for calls in day.calls]
    full = tuple(range(day.calls.shape[1]))
    known, numbers = {full: Pattern(FULL, full)}, Counter[str]()
    for calls, _ in Counter(trips).most_common():
        if calls != full:
            kind = "Express" if Pattern("", calls).passed else "Short"
            numbers[kind] += 1
            known[calls] = Pattern(f"{kind} {numbers[kind]}", calls)
    return [known[calls] for calls in trips]


def _rows(
    route: Route, day: MeanDay, patterns: list[Pattern], names: list[str]
) -> Iterator[tuple[str, Row]]:
    stations, calls = route.names, {pattern.name: pattern.calls for pattern in patterns}
    for place, station in enumerate(route.stations):
        ids = {"stop_id": station.stop_id, "lat": station.lat, "lon": station.lon}
        yield "route", {"station": station.name} | ids
        if names:
            marks = {name: place in calls.get(name, ()) for name in names}
            yield "patterns", {"station": station.name} | marks
    for segment, steps in enumerate(day.steps):
        ends = {"from": stations[segment], "to": stations[segment + 1]}
        for start, mean, sd in steps:
            yield "travel_times", ends | {"start": start, "mean_min": mean, "sd_min": sd}
    ons, offs = day.boardings, day.alightings
    counts = np.column_stack([ons.start, ons.end, ons.station, ons.riders, offs.riders]).tolist()
    for start, end, place, boardings, alightings in counts:
        period = {"start": start, "end": end, "station": stations[int(place)]}
        yield "counts", period | {"boardings": boardings, "alightings": alightings}
    for departure, pattern in zip(day.departures.tolist(), patterns, strict=True):
        yield "timetable", {"departure": departure} | ({"pattern": pattern.name} if names else {})
