"""One day of each of a route's directions, as the tables of a workbook."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from xlbus.inputs.entries import Columns
from xlbus.model.arrays import Floats
from xlbus.model.route import Route
from xlbus.model.timetable import FULL, Pattern
from xlbus.visits.runs import Flags
from xlbus.visits.travel import Step

Row = tuple[str, dict[str, Any]]  # its table's key, and its cells


@dataclass(frozen=True, eq=False)
class Day:
    """Each trip's departure from its own first station and its calls, and each segment's times."""

    departures: Floats
    calls: Flags
    steps: Sequence[Sequence[Step]]

    @cached_property
    def patterns(self) -> list[Pattern]:
        """Each trip's: `full`, and then `Short 1`, `Express 1` and so on by their trips."""
        trips = [tuple(np.flatnonzero(calls).tolist()) for calls in self.calls]
        full = tuple(range(self.calls.shape[1]))
        known, numbers = {full: Pattern(FULL, full)}, Counter[str]()
        for calls, _ in Counter(trips).most_common():
            if calls != full:
                kind = "Express" if Pattern("", calls).passed else "Short"
                numbers[kind] += 1
                known[calls] = Pattern(f"{kind} {numbers[kind]}", calls)
        return [known[calls] for calls in trips]

    def rows(self, route: Route, names: Iterable[str]) -> Iterator[Row]:
        """`names` are the columns of the Patterns tab."""
        stations, calls = route.names, {pattern.name: pattern.calls for pattern in self.patterns}
        for place, station in enumerate(route.stations):
            details = {key: getattr(station, key) for key in ("km", "stop_id", "lat", "lon")}
            yield "route", {"station": station.name} | details
            if marks := {name: place in calls.get(name, ()) for name in names}:
                yield "patterns", {"station": station.name} | marks
        for segment, steps in enumerate(self.steps):
            ends = {"from": stations[segment], "to": stations[segment + 1]}
            for start, mean, sd in steps:
                yield "travel_times", ends | {"start": start, "mean_min": mean, "sd_min": sd}
        for departure, pattern in zip(self.departures.tolist(), self.patterns, strict=True):
            named = {"pattern": pattern.name} if names else {}
            yield "timetable", {"departure": departure} | named


def tables(routes: Mapping[Any, Route], days: Mapping[Any, Day]) -> dict[str, Columns]:
    """By the keys of `Entries`. Only two directions need their labels, and only patterns names."""
    used = {pattern.name for day in days.values() for pattern in day.patterns} - {FULL}
    names = sorted(used, key=lambda name: (len(name), name))
    found: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for label, day in days.items():
        for key, row in day.rows(routes[label], names):
            for column, value in ({"direction": label} | row if len(days) > 1 else row).items():
                found[key][column].append(value)
    return {key: dict(columns) for key, columns in found.items()}
