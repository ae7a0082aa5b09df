"""A bus's day and a driver's day, step by step, as they are printed and exported."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from xlbus.model.depot import TIE_MIN
from xlbus.scheduling.outings import Outing
from xlbus.scheduling.schedule import Schedule
from xlbus.scheduling.service import Service

DEPOT = -1  # as a place: inside the depot, which may stand at a place where trips call too


class Kind(StrEnum):
    TRIP = "trip"
    PULL_OUT = "pull-out"
    EMPTY_RUN = "empty run"
    PULL_IN = "pull-in"
    SIGN_ON = "sign on"
    TRAVEL = "travel"
    WAIT = "wait"
    UNPAID_WAIT = "unpaid wait"
    BREAK = "break"
    UNPAID_BREAK = "unpaid break"
    SIGN_OFF = "sign off"


class Event(NamedTuple):
    kind: Kind
    origin: int
    start: float
    destination: int
    end: float
    vehicle: int | None = None
    trip: int | None = None  # for a run with no riders: the trip whose driver makes it
    piece: int | None = None  # of a duty, from 1


def runs_of(service: Service, outing: Outing) -> Iterator[Event]:
    """The pull-out, the trips with the empty runs between them, and the pull-in."""
    place, time = DEPOT, outing.pull_out
    for number in outing.trips:
        trip, ids = service.trips[number], (outing.vehicle, number)
        if place == DEPOT:
            yield Event(Kind.PULL_OUT, place, time, trip.origin, trip.departure, *ids)
        elif place != trip.origin:
            there = min(time + float(service.empty_min[place, trip.origin]), trip.departure)
            yield Event(Kind.EMPTY_RUN, place, time, trip.origin, there, *ids)
        yield Event(Kind.TRIP, trip.origin, trip.departure, trip.destination, trip.arrival, *ids)
        place, time = trip.destination, trip.arrival
    yield Event(Kind.PULL_IN, place, time, DEPOT, outing.pull_in, *ids)


def days_of_drivers(schedule: Schedule) -> Iterator[list[Event]]:
    """Each duty, from signing on to signing off. A driver travels first, and then rests."""
    service, runs = schedule.service, dict[int | None, list[Event]]()
    for outing in schedule.blocks.outings:
        for run in runs_of(service, outing):
            runs.setdefault(run.trip, []).append(run)
    for duty in schedule.drivers:
        ready = duty.signs_on + service.rules.sign_on_min
        day = [Event(Kind.SIGN_ON, DEPOT, duty.signs_on, DEPOT, ready)]
        for number, piece in enumerate(duty.pieces, start=1):
            driven = [run._replace(piece=number) for trip in piece.trips for run in runs[trip]]
            day += [*_between(service, day[-1], driven[0].origin, piece.start), *driven]
        day += _between(service, day[-1], DEPOT, duty.signs_off)
        yield [*day, Event(Kind.SIGN_OFF, DEPOT, duty.signs_off, DEPOT, duty.signs_off)]


def _between(service: Service, last: Event, place: int, until: float) -> list[Event]:
    """A driver's travel to a place, and the rest there."""
    rules, events, time = service.rules, [], last.end
    if last.destination != place:
        ends = tuple(service.depot if each == DEPOT else each for each in (last.destination, place))
        time += float(service.empty_min[ends])
        events.append(Event(Kind.TRAVEL, last.destination, last.end, place, time))
    if (rest := until - time) > TIE_MIN:
        is_break = rest > rules.shortest_break_min - TIE_MIN
        kinds = (Kind.BREAK, Kind.UNPAID_BREAK) if is_break else (Kind.WAIT, Kind.UNPAID_WAIT)
        kind = kinds[rest > rules.longest_paid_break_min + TIE_MIN]
        events.append(Event(kind, place, time, place, until))
    return events
