"""A schedule in the Transit Operational Data Standard (TODS 2): files that supplement a feed."""

import datetime
import re
from collections.abc import Iterator
from typing import NamedTuple

from xlbus.gtfs.services import WEEKDAYS
from xlbus.gtfs.whole_day import REPEAT
from xlbus.model.clock import clock
from xlbus.scheduling.events import DEPOT, Event, Kind, days_of_drivers
from xlbus.scheduling.rules import TODAY
from xlbus.scheduling.schedule import Schedule

FILES = (
    *("calendar_supplement", "stops_supplement", "routes_supplement", "trips_supplement"),
    *("stop_times_supplement", "run_events"),
)

_OURS = "xlbus"  # starts every id that is added, to keep clear of the feed's own
_ROUTE, _DEPOT_ID = f"{_OURS}-deadhead", f"{_OURS}-depot"
_TRIP_TYPES = {Kind.PULL_OUT: "pull-out", Kind.EMPTY_RUN: "deadhead", Kind.PULL_IN: "pull-in"}
_IS_REPEAT = re.compile(REPEAT.format(trip=".+", time=r"\d+:\d\d:\d\d"))
_BUS, _NOT_MID_TRIP, _NO_RIDERS = 3, 2, 1

Rows = list[dict[str, object]]


class Tods(NamedTuple):
    tables: dict[str, Rows]  # by the file's name, without .txt
    warnings: list[str]


def tods_of(schedule: Schedule, day: datetime.date | None) -> Tods:
    """`day` is the date of the runs, where the trips have no one service_id."""
    writer = _Writer(schedule)
    days = list(days_of_drivers(schedule))
    runs = [event for events in days for event in events if event.vehicle]
    tables = {
        "stops_supplement": list(writer.stops()),
        "routes_supplement": [
            {"route_id": _ROUTE, "route_long_name": "Not in service", "route_type": _BUS}
        ],
        "trips_supplement": [writer.trip(run) for run in runs if writer.trip_id(run)],
        "stop_times_supplement": [row for run in runs for row in writer.stop_times(run)],
        "run_events": [
            writer.event(duty, sequence, event)
            for duty, events in enumerate(days, start=1)
            for sequence, event in enumerate(events, start=1)
        ],
    }
    warnings: list[str] = []
    if writer.service_id == _OURS:
        tables["calendar_supplement"], warnings = _calendar(day)
    if days[0][0].start < 0:
        warnings.append("TODS has no times before 00:00, so those of the evening before are 00:00.")
    if repeats := sum(not writer.trip_id(run) for run in runs):
        warnings.append(
            "A trip that frequencies.txt repeats has no id for each departure, so TODS gives it no"
            f" trip_id or new block_id: {repeats:,} in all."
        )
    return Tods(tables, warnings)


def is_ours(file: bytes) -> bool:
    """Whether a file is of an earlier export. Each of those has an id of ours in it."""
    return _OURS.encode() in file


def _time(minutes: float) -> str:
    return clock(max(minutes, 0))


def _calendar(day: datetime.date | None) -> tuple[Rows, list[str]]:
    first = day or datetime.date.today()
    last = day or first + datetime.timedelta(days=364)
    weekdays = [day.weekday()] if day else range(5)
    row: dict[str, object] = {"service_id": _OURS}
    row |= {name: int(number in weekdays) for number, name in enumerate(WEEKDAYS)}
    row |= {"start_date": f"{first:%Y%m%d}", "end_date": f"{last:%Y%m%d}"}
    warning = (
        f"The trips have no one Service ID, so the TODS runs are on {day} alone."
        if day
        else "The trips have no one Service ID, so the TODS runs are on weekdays for a year."
    )
    return [row], [f"{warning} To change that, edit calendar_supplement.txt."]


class _Writer:
    def __init__(self, schedule: Schedule) -> None:
        self._service, self._names = schedule.service, schedule.blocks.names
        ids = {trip.service_id for trip in self._service.trips}
        self.service_id = (len(ids) == 1 and ids.pop()) or _OURS

    def stops(self) -> Iterator[dict[str, object]]:
        """The depot, and the places that are not known to be stops of the feed."""
        places = self._service.places
        depot = places[self._service.depot]._replace(name="Depot")
        added = {n: place for n, place in enumerate(places) if not place.stop_id}
        for number, place in ({DEPOT: depot} | added).items():
            yield {
                "stop_id": self._stop_id(number),
                "stop_name": place.name,
                "stop_lat": place.lat,
                "stop_lon": place.lon,
                "TODS_location_type": "garage" if number == DEPOT else None,
            }

    def trip_id(self, event: Event) -> str | None:
        if event.trip is None:
            return None
        if event.kind in _TRIP_TYPES:
            return f"{_OURS}-{_TRIP_TYPES[event.kind]}-{event.trip + 1}"
        name = self._service.trips[event.trip].name
        return None if _IS_REPEAT.fullmatch(name) else name

    def trip(self, run: Event) -> dict[str, object]:
        """A trip of the feed gets only its new block, since a blank leaves a value as it is."""
        is_added = run.kind in _TRIP_TYPES
        return {
            "route_id": _ROUTE if is_added else None,
            "service_id": self.service_id if is_added else None,
            "trip_id": self.trip_id(run),
            "block_id": self._block_id(run),
            "TODS_trip_type": _TRIP_TYPES.get(run.kind),
        }

    def stop_times(self, run: Event) -> Iterator[dict[str, object]]:
        ends = (run.origin, run.start), (run.destination, run.end)
        for sequence, (place, time) in enumerate(ends if run.kind in _TRIP_TYPES else (), start=1):
            yield {
                "trip_id": self.trip_id(run),
                "arrival_time": _time(time),
                "departure_time": _time(time),
                "stop_id": self._stop_id(place),
                "stop_sequence": sequence,
                "pickup_type": _NO_RIDERS,
                "drop_off_type": _NO_RIDERS,
            }

    def event(self, duty: int, sequence: int, event: Event) -> dict[str, object]:
        trip_id = self.trip_id(event)
        return {
            "service_id": self.service_id,
            "run_id": duty,
            "event_sequence": sequence,
            "piece_id": event.piece and f"{duty}-{event.piece}",
            "block_id": self._block_id(event),
            "job_type": "Operator",
            "event_type": _TRIP_TYPES.get(event.kind, str(event.kind)),
            "trip_id": trip_id,
            "start_location": self._stop_id(event.origin),
            "start_time": _time(event.start),
            "start_mid_trip": trip_id and _NOT_MID_TRIP,
            "end_location": self._stop_id(event.destination),
            "end_time": _time(event.end),
            "end_mid_trip": trip_id and _NOT_MID_TRIP,
        }

    def _block_id(self, event: Event) -> str | None:
        if not event.vehicle:
            return None
        name = self._names[event.vehicle - 1]
        return name if self._service.rules.blocks == TODAY else f"{_OURS}-{name}"

    def _stop_id(self, number: int) -> str:
        place = self._service.places[number]
        return _DEPOT_ID if number == DEPOT else place.stop_id or place.name
