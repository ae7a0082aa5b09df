"""A study as JSON. Nothing in it varies between runs."""

import math
from dataclasses import asdict
from typing import Any

from xlbus.model.bands import bands_of
from xlbus.model.clock import clock
from xlbus.model.line import Line
from xlbus.model.settings import EVERY_HOUR
from xlbus.model.timetable import Timetable
from xlbus.report import measures
from xlbus.report.directions import DirectionStudy, by_direction
from xlbus.simulation.estimates import Estimate
from xlbus.study.result import Study

Json = dict[str, Any]

_SIZE = measures.TRIPS, measures.FLEET
_RUNNING = (
    *(measures.BUS_HOURS, measures.EMPTY_HOURS, measures.COST),
    *(measures.PLATFORM_HOURS, measures.COST_A_YEAR),
)


def as_json(study: Study) -> Json:
    line, plan, street = study.line, study.plan, study.on_typical_street
    directions = [_direction(each) for each in by_direction(study)]
    first = directions[0]
    return {
        "route": line.name,
        "method": plan.method,
        **measures.figures(_SIZE, study.lead),
        "target_met": study.target_met,
        "frequencies": first["frequencies"],
        "departures": first["departures"],
        "schedule": first["schedule"],
        "total": asdict(study.outcome.total),
        "stations": first["stations"],
        "comparison": [
            {
                "method": each.plan.method,
                **measures.figures(_SIZE, each),
                **asdict(each.outcome.total),
                **measures.figures(_RUNNING, each),
                "target_met": each.outcome.target_met,
            }
            for each in study.comparison
        ],
        "warnings": list(study.warnings),
        "timetable": _timetable(line, plan.timetable),
        "directions": directions,
        **measures.figures(_RUNNING, study.lead),
        "late": _estimate(study.outcome.late),
        "street_missed": _estimate(street.total.missed if street else None),
    }


def _direction(own: DirectionStudy) -> Json:
    return {
        "direction": own.name,
        "trips": len(own.trips),
        "target_met": own.target_met,
        "departures": [clock(trip.departure) for trip in own.trips],
        "schedule": [
            [None if math.isnan(time) else clock(time) for time in trip]
            for trip in own.direction.schedule_of(own.trips).tolist()
        ],
        "frequencies": [
            {"start": clock(each.start), "end": clock(each.end), "per_hour": each.per_hour}
            for each in own.frequencies
        ],
        "total": asdict(own.outcome.total),
        "stations": [
            {"station": name, **asdict(measures)}
            for name, measures in zip(own.direction.route.names, own.outcome.stations, strict=True)
        ],
        "by_hour": [
            {"start": clock(hour.start), "end": clock(hour.end), "missed": _estimate(hour.missed)}
            for hour in own.outcome.hours
            if own.direction.settings.applies_to == EVERY_HOUR
        ],
        "bands": [
            {
                "start": clock(band.start),
                "end": clock(band.end),
                "pattern": band.pattern.name,
                "headway_min": band.headway_min,
            }
            for band in bands_of(own.trips, own.number)
        ],
    }


def _timetable(line: Line, timetable: Timetable) -> list[Json]:
    names = [each.route.names for each in line.directions]
    labels = [each.name for each in line.directions]
    return [
        {
            "direction": labels[trip.direction],
            "pattern": trip.pattern.name,
            "from": names[trip.direction][trip.pattern.first],
            "to": names[trip.direction][trip.pattern.last],
            "departure": clock(trip.departure),
            "arrival": clock(trip.departure + run_min),
            "vehicle": trip.vehicle,
        }
        for trip, run_min in zip(timetable, line.run_min(timetable).tolist(), strict=True)
    ]


def _estimate(estimate: Estimate | None) -> Json | None:
    return asdict(estimate) if estimate else None
