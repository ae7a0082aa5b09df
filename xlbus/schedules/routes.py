"""Routes' plans as one service, with each route's own buses as today's blocks."""

import datetime
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from xlbus import planning
from xlbus.gtfs.exporting import feed_ids
from xlbus.inputs.files.archive import open_archive
from xlbus.inputs.files.sources import Source
from xlbus.inputs.files.worksheets import SavedBook
from xlbus.inputs.grid import Grid
from xlbus.inputs.reader import read_even_without_riders
from xlbus.keeping import shown_trips
from xlbus.model import limits
from xlbus.model.day_types import WEEKDAY, usual_day_type
from xlbus.model.empty_runs import Place as Start
from xlbus.model.empty_runs import depot_runs, empty_run
from xlbus.model.errors import InputError, Problem, require
from xlbus.model.line import Line
from xlbus.model.progress import Progress
from xlbus.model.route import Station
from xlbus.model.timetable import Timetable
from xlbus.model.words import listed
from xlbus.planning.blocks import with_vehicles
from xlbus.scheduling.rules import BY_ROUTE, NEW, Rules
from xlbus.scheduling.service import SAME_SPOT_KM, Place, Service, Trip, great_circles
from xlbus.study.kept import kept_plan
from xlbus.xlsx.book import Book
from xlbus.xlsx.package import Package

_DEPOT = 0  # among the places, where the routes have one
_TAKEN = {
    "kept": "Trips are those of the Kept plan tab for: {routes}.",
    "shown": "Trips are those of the result tabs for: {routes}.",
    "own": "Trips are those of the Timetable tab for: {routes}.",
    "new": "With no plan and no timetable, these routes were planned afresh: {routes}.",
}


class RoutePlan(NamedTuple):
    line: Line
    timetable: Timetable  # with its vehicles
    taken_from: str


def plan_in(grids: Mapping[str, Grid], departures: Grid | None, name: str) -> RoutePlan:
    """The kept plan, or else that of the Departures tab, or else the timetable, or a new plan."""
    line, lack = read_even_without_riders(grids, name)
    if line.kept_plan:
        return RoutePlan(line, kept_plan(line).timetable, "kept")
    if departures:
        return RoutePlan(
            line, with_vehicles(line, Timetable(shown_trips(departures, line))), "shown"
        )
    if line.own_timetable:
        return RoutePlan(line, with_vehicles(line, line.own_timetable), "own")
    if lack:
        raise lack
    return RoutePlan(line, planning.plan(line).timetable, "new")


def departures_among(result_tabs: Sequence[str]) -> str | None:
    return next((name for name in result_tabs if name.startswith("Departures")), None)


def plan_at(path: Path) -> RoutePlan:
    source, departures = Source.at(path), None
    if source.workbook and (tab := departures_among(Book(Package(source.workbook)).ours())):
        departures = SavedBook(open_archive(source.workbook)).grid(tab)
    try:
        return plan_in(source.grids(), departures, source.name)
    except InputError as error:
        raise InputError([Problem("cannot be read.", str(path)), *error.problems]) from None


def plans_at(
    paths: Sequence[Path], day: datetime.date | None, progress: Progress
) -> list[RoutePlan]:
    """Where there are several day types: those of the day, or else the weekdays."""
    plans = []
    for path in paths:
        progress(f"Reading {path.name}")
        plans.append(plan_at(path))
    names = [plan.line.settings.day_type for plan in plans]
    kinds = [usual_day_type(name) for name in names]
    if len({kind or name for kind, name in zip(kinds, names, strict=True)}) == 1:
        return plans
    weekday = day.weekday() if day else WEEKDAY.weekdays[0]
    chosen = [p for p, kind in zip(plans, kinds, strict=True) if kind and weekday in kind.weekdays]
    found = listed(sorted({name or WEEKDAY.name for name in names}))
    require(chosen, f"No route runs on that day. Put those of one day type in a folder: {found}.")
    return chosen


def service_of(plans: Sequence[RoutePlan], name: str) -> Service:
    """Stations of one name are one place, unless their positions say otherwise."""
    lines = [plan.line for plan in plans]
    twice = [route for route, count in Counter(line.name for line in lines).items() if count > 1]
    require(not twice, f"Each route must be given once, but these are repeated: {listed(twice)}.")
    count = sum(len(plan.timetable) for plan in plans)
    require(count <= limits.TRIPS, f"Found {count:,} trips; the limit is {limits.TRIPS:,}.")
    lacking = [line for line in lines if not line.has_depot]
    # With no depot run at all, the depot is at a terminal, if positions tell the way from there.
    has_depot = len(lacking) < len(lines) or bool(lines[1:] and not all(map(_has_positions, lines)))
    network = _Network(has_depot, has_types=len({line.settings.capacity for line in lines}) > 1)
    for plan in plans:
        network.add(plan)
    warnings = [
        text.format(routes=listed(routes))
        for key, text in _TAKEN.items()
        if (routes := [plan.line.name for plan in plans if plan.taken_from == key])
    ]
    warnings.append("Today's blocks are those of each route by itself.")
    if has_depot and lacking:
        warnings.append(
            "With no Depot run, these routes are taken to start at the depot, and so no bus changes"
            f" routes: {listed([line.name for line in lacking])}. Drivers still may, so give each a"
            " Depot run."
        )
    rules = Rules(
        depot=network.places[_DEPOT].name if has_depot else None,
        blocks=BY_ROUTE if has_depot and lacking else NEW,
        layover_min=max(line.settings.layover_min for line in lines),
        least_depot_stay_min=max(line.settings.least_depot_stay_min for line in lines),
    )
    day_type = lines[0].settings.day_type
    title = ", ".join(filter(None, [name if lines[1:] else lines[0].name, day_type]))
    return Service(title, network.trips, network.places, network.runs, rules, tuple(warnings))


def _has_positions(line: Line) -> bool:
    return all(s.lat is not None for each in line.directions for s in each.route.stations)


class _Network:
    """An empty run takes the longest that it does at any time of day, on any route."""

    def __init__(self, has_depot: bool, has_types: bool) -> None:
        self.trips: list[Trip] = []
        self.places = [Place("Garage")] if has_depot else []
        self.runs: dict[tuple[int, int], float] = {}
        self._has_depot, self._has_types = has_depot, has_types

    def add(self, plan: RoutePlan) -> None:
        line, timetable = plan.line, plan.timetable
        kinds, ends = timetable.by_pattern(), {}
        for way, pattern in kinds:
            stations = line.directions[way].route.stations
            ends[way, pattern] = [
                self._number(stations[i], line) for i in (pattern.first, pattern.last)
            ]
        depot = depot_runs(line, timetable)
        for kind, rows in kinds.items():
            for way, pattern in kinds:
                start = Start(way, pattern.first)
                minutes, _ = empty_run(line, *kind, timetable.departures[rows], start)
                self._run(ends[kind][1], ends[way, pattern][0], minutes.max())
            if line.has_depot:
                self._run(_DEPOT, ends[kind][0], depot.pull_out[rows[0]])
                self._run(ends[kind][1], _DEPOT, depot.pull_in[rows[0]])
        if self._has_depot and not line.has_depot:
            self._run(_DEPOT, next(iter(ends.values()))[0], 0)
        _, service_id, prefix = feed_ids(line)  # so that TODS fits the feed that xlbus exports
        arrivals = (timetable.departures + line.run_min(timetable)).tolist()
        for number, (trip, arrival) in enumerate(zip(timetable, arrivals, strict=True), start=1):
            origin, destination = ends[trip.direction, trip.pattern]
            self.trips.append(
                Trip(
                    f"{prefix}-{number}",
                    line.name,
                    origin,
                    round(trip.departure * 60) / 60,
                    destination,
                    round(arrival * 60) / 60,
                    f"{prefix}-bus-{trip.vehicle}",
                    f"{line.settings.capacity} riders" if self._has_types else None,
                    service_id,
                )
            )

    def _run(self, here: int, there: int, minutes: float) -> None:
        if here != there:
            longest = max(math.ceil(minutes - 1e-6), self.runs.get((here, there), 0))
            self.runs[here, there] = float(longest)

    def _number(self, station: Station, line: Line) -> int:
        new = Place(station.name, station.lat, station.lon, stop_id=station.stop_id)
        for name in station.name, f"{station.name} ({line.name})":
            known = [n for n, p in enumerate(self.places) if p.name.casefold() == name.casefold()]
            new = new._replace(name=name)
            if not known:
                self.places.append(new)
                return len(self.places) - 1
            if not great_circles([new, self.places[known[0]]])[0, 1] >= SAME_SPOT_KM:
                break
        return known[0]
