"""A route's trips on one day: the stops that each serves, its times, and when it leaves."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlbus.gtfs.feed import Feed, Row, fault
from xlbus.model import limits
from xlbus.model.clock import DAY_MIN, clock
from xlbus.model.errors import InputError, require

_MOST_TRIPS = 2 * limits.TRIPS  # both directions are read, though only one may be wanted
_DAY_S = DAY_MIN * 60
_NOBODY = "1"  # as a pickup_type or a drop_off_type
_ON_DEMAND = ("location_id", "location_group_id", "start_pickup_drop_off_window")


class Call(NamedTuple):
    """A row of stop_times.txt. Times are seconds, and None at an untimed stop."""

    stop_id: str
    sequence: float
    arrival: int | None
    departure: int | None
    distance: float | None
    picks_up: bool
    sets_down: bool
    line: int

    def fault(self, cause: str) -> InputError:
        return fault("stop_times.txt", self.line, cause)


@dataclass(frozen=True)
class Trip:
    """A row of trips.txt, which frequencies.txt may send out many times."""

    id: str
    direction: str | None
    shape_id: str
    block_id: str
    calls: tuple[Call, ...]  # where riders get on or off, timed from leaving the first of them
    starts: tuple[int, ...]  # each time that it leaves its first call
    unusable: str = ""  # why no timetable can hold it, worded to follow "3 trips"
    damage: InputError | None = None  # to be raised only if the trip is needed


def too_many_trips(trips: int) -> str:
    return f"Found {trips:,} trips that day; the limit is {limits.TRIPS:,}."


def read_trips(feed: Feed, rows: Sequence[Row]) -> list[Trip]:
    """The trips of these rows of trips.txt."""
    drafts: dict[str, _Draft] = {}
    for row in rows:
        first = drafts.setdefault(row["trip_id"], _Draft(row)).row
        if first["direction_id"] != row["direction_id"]:
            raise row.repeats("trip_id", first)
    require(len(drafts) <= _MOST_TRIPS, too_many_trips(len(drafts)))
    columns = ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time")
    for row in feed.rows("stop_times.txt", *columns, among=drafts):
        with drafts[row["trip_id"]].noting_damage() as draft:
            draft.add_call(row)
    total = 0
    window = ("start_time", "end_time", "headway_secs")
    for row in feed.optional_rows("frequencies.txt", "trip_id", *window, among=drafts):
        with drafts[row["trip_id"]].noting_damage() as draft:
            total += draft.add_frequency(row)
        if total > _MOST_TRIPS:
            raise row.fault(too_many_trips(total))
    return [draft.finished() for draft in drafts.values()]


class _Draft:
    """A trip whose rows are still being read."""

    def __init__(self, row: Row) -> None:
        self.row = row
        self.calls: dict[float, Call] = {}
        self.starts: set[int] = set()
        self.is_on_demand = False
        self.damage: InputError | None = None

    @contextmanager
    def noting_damage(self) -> Iterator["_Draft"]:
        try:
            yield self
        except InputError as error:
            self.damage = self.damage or error

    def add_call(self, row: Row) -> None:
        if any(row[column] for column in _ON_DEMAND):
            self.is_on_demand = True
            return
        if not row["stop_id"]:
            raise row.unexpected("stop_id", "a stop of stops.txt")
        if len(self.calls) > limits.STATIONS:
            return
        times = [row.seconds(time) for time in ("arrival_time", "departure_time") if row[time]]
        arrival, departure = (times[0], times[-1]) if times else (None, None)
        distance = row.number("shape_dist_traveled") if row["shape_dist_traveled"] else None
        on, off = row["pickup_type"] != _NOBODY, row["drop_off_type"] != _NOBODY
        sequence = row.number("stop_sequence")
        new = Call(row["stop_id"], sequence, arrival, departure, distance, on, off, row.line)
        call = self.calls.setdefault(sequence, new)
        if (call.stop_id, call.arrival, call.departure) != (new.stop_id, arrival, departure):
            raise row.fault(f"the trip has this stop_sequence on line {call.line} too.")
        if len(self.calls) > limits.STATIONS:
            raise row.fault(f"the trip passes the limit of {limits.STATIONS} stations.")

    def add_frequency(self, row: Row) -> int:
        """Add the departures of a row of frequencies.txt, and give their number."""
        start = row.seconds("start_time")
        end = _unwrapped(row.seconds("end_time"), start)
        if end < start:
            raise row.unexpected("end_time", f"a time after {row['start_time']}")
        window = range(start, end, round(row.number("headway_secs", 1)))
        # A window of no length is how some feeds write a single departure.
        self.starts.update(window or [start])
        return len(window)

    def finished(self) -> Trip:
        calls = [call for _, call in sorted(self.calls.items())]
        served = _served(calls)
        unusable = self._why_unusable(served)
        if not unusable:
            with self.noting_damage():
                calls = _on_one_clock(calls, served)
        listed_start = (calls[0].departure if calls else None) or 0
        leaves = (calls[served[0]].departure if served else None) or listed_start
        starts = sorted(start + leaves - listed_start for start in self.starts or [listed_start])
        if served and starts[-1] + (calls[served[-1]].arrival or 0) - leaves > limits.HOURS * 3600:
            cause = f"the trip ends past the limit of {limits.HOURS} hours."
            self.damage = self.damage or calls[served[-1]].fault(cause)
        return Trip(
            self.row["trip_id"],
            self.row.choice("direction_id", "0", "1", "") or None,
            self.row["shape_id"],
            self.row["block_id"],
            tuple(_timed_from(leaves, calls[index]) for index in served),
            tuple(starts),
            unusable,
            self.damage,
        )

    def _why_unusable(self, served: Sequence[int]) -> str:
        if self.is_on_demand:
            return "with service on demand"
        if served or self.damage:
            return ""
        if len(self.calls) < 2:
            return "with fewer than 2 stops in stop_times.txt"
        return "that nobody may ride, by pickup_type and drop_off_type"


def _served(calls: Sequence[Call]) -> list[int]:
    """The indexes of the calls at which some ride can start or end."""
    first = next((index for index, call in enumerate(calls) if call.picks_up), len(calls))
    last = max((index for index, call in enumerate(calls) if call.sets_down), default=0)
    between = range(first, last + 1) if first < last else ()
    return [index for index in between if calls[index].picks_up or calls[index].sets_down]


def _unwrapped(time: int, previous: int) -> int:
    """A time on the clock of the one before it: some feeds write 00:02 for 24:02."""
    return time + _DAY_S if previous - time > _DAY_S / 2 else time


def _on_one_clock(calls: Sequence[Call], served: Sequence[int]) -> list[Call]:
    """The calls with times that run on past midnight, and with both ends of `served` timed."""
    for end in (*calls[:1], *calls[-1:]):
        if end.departure is None:
            raise end.fault("a trip needs times at its first and last stop.")
    now, timed = 0, {}
    for index, call in enumerate(calls):
        if call.arrival is not None and call.departure is not None:
            arrival = _unwrapped(call.arrival, now)
            departure = _unwrapped(call.departure, arrival)
            if index and not now <= arrival <= departure:
                times = ", then ".join(clock(time / 60) for time in (now, arrival, departure))
                raise call.fault(f"the trip's times run backwards: {times}.")
            now = departure
            timed[index] = call._replace(arrival=arrival, departure=departure)
    for index in {*served[:1], *served[-1:]} - timed.keys():
        known = sorted(timed)
        time = round(np.interp(index, known, [timed[each].departure or 0 for each in known]))
        timed[index] = calls[index]._replace(arrival=time, departure=time)
    return [timed.get(index, call) for index, call in enumerate(calls)]


def _timed_from(start: int, call: Call) -> Call:
    if call.arrival is None or call.departure is None:
        return call
    return call._replace(arrival=call.arrival - start, departure=call.departure - start)
