"""What makes a service impossible to schedule, though each of its rows is sound."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlbus.model.clock import period_text
from xlbus.model.depot import TIE_MIN
from xlbus.scheduling.rules import TODAY
from xlbus.scheduling.service import Service


class Fault(NamedTuple):
    cause: str
    table: str = ""
    row: int = 0  # its number among the trips or the places
    column: str = ""


def faults_of(service: Service) -> Iterator[Fault]:
    yield from _cut_off(service)
    if service.rules.blocks == TODAY and all(trip.block is None for trip in service.trips):
        yield Fault(
            "Blocks is today, but no trip has a block. Give each one, or set Blocks to new."
        )
    for before, after in service.todays_links:
        one, other = service.trips[before], service.trips[after]
        if other.departure < one.arrival - TIE_MIN:
            cause = (
                f"block {one.block} has two trips at once: {one.name} at"
                f" {period_text(one.departure, one.arrival)}, and {other.name} at"
                f" {period_text(other.departure, other.arrival)}."
            )
            yield Fault(cause, "trips", after, "block")
        elif service.rules.blocks == TODAY and one.vehicle_type != other.vehicle_type:
            cause = (
                f"block {one.block} cannot be kept, since its trips {one.name} and {other.name}"
                " have different vehicle types."
            )
            yield Fault(cause, "trips", after, "vehicle_type")


def _cut_off(service: Service) -> Iterator[Fault]:
    """The places in use that no bus could reach from the depot."""
    used = {place for trip in service.trips for place in (trip.origin, trip.destination)}
    lost = sorted(used & {*np.flatnonzero(np.isinf(service.empty_min[service.depot])).tolist()})
    depot, given = service.places[service.depot], {p for pair in service.empty_runs for p in pair}
    if lost and depot.lat is None and service.depot not in given:
        lost = [service.depot, *(place for place in lost if place not in given)]
    for number in lost:
        place = service.places[number]
        if place.lat is None and number not in given:
            cause = (
                f"{place.name} has no position and no empty runs. Give its Lat and Lon, or its"
                " minutes to other places in Empty runs."
            )
            yield Fault(cause, "places", number, "place")
        elif depot.lat is not None or service.depot in given:
            cause = (
                f"no empty runs lead from {place.name} to the depot, {depot.name}. Add that run"
                " to Empty runs, or give both places their Lat and Lon."
            )
            yield Fault(cause, "places", number, "place")
