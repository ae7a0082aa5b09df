"""Each station's km, from the best that the feed offers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from xlbus.gtfs.feed import Feed
from xlbus.gtfs.trips import Trip
from xlbus.inputs.geography import in_space, straight_km
from xlbus.model.arrays import Floats
from xlbus.model.route import Route
from xlbus.visits.stations import STRAIGHT_LINES

_KM_PER_UNIT = {"feet": 0.0003048, "metres": 0.001, "kilometres": 1, "miles": 1.609344}
# A stated length over the one measured on the map: hardly less, and more where the road winds.
_LEAST_RATIO, _MOST_RATIO = 0.95, 3
_OFF_SHAPE_KM = 0.5  # a shape that misses a stop by more is some other trip's
_MOST_SHAPE_POINTS = 50_000

Point = tuple[float, float]  # latitude, longitude
Distances = tuple[Floats, str]  # each station's km, and how they were found


def measure(route: Route, feed: Feed, trips: Sequence[Trip]) -> tuple[Route, str | None]:
    """The route with the best km that its full trips give, and how they were found.

    It needs km in straight lines already, since they alone tell the feed's unit.
    """
    if route.stations[-1].km is None:
        return route, None
    points = [(station.lat or 0, station.lon or 0) for station in route.stations]
    mapped = _along_shape(points, _read_shape(feed, trips)) or (straight_km(points), STRAIGHT_LINES)
    marks, source = (
        _stated([t for t in trips if len(t.calls) == len(route)], mapped[0][-1]) or mapped
    )
    stations = zip(route.stations, marks.round(3).tolist(), strict=True)
    return Route(tuple(replace(station, km=km) for station, km in stations)), source


def _stated(trips: Sequence[Trip], mapped_km: float) -> Distances | None:
    """The feed's own distances, in the smallest unit that fits the map: GTFS leaves it open."""
    for trip in trips:
        marks = np.array([call.distance for call in trip.calls], dtype=float)
        marks[0] = np.nan_to_num(marks[0])
        if np.all(np.diff(marks) >= 0):
            for unit, km_per_unit in _KM_PER_UNIT.items():
                km = (marks - marks[0]) * km_per_unit
                if _LEAST_RATIO * mapped_km < km[-1] < _MOST_RATIO * mapped_km:
                    return km, f"the feed's shape_dist_traveled, read as {unit}"
    return None


def _read_shape(feed: Feed, trips: Sequence[Trip]) -> list[Point]:
    shapes = Counter(trip.shape_id for trip in trips if trip.shape_id)
    if not shapes:
        return []
    columns = ("shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence")
    rows = feed.optional_rows("shapes.txt", *columns, among={shapes.most_common(1)[0][0]})
    points = sorted(
        (row.number("shape_pt_sequence"), row.point("shape_pt"))
        for row in islice(rows, _MOST_SHAPE_POINTS)
    )
    return [point for _, point in points] if len(points) < _MOST_SHAPE_POINTS else []


def _along_shape(stops: Sequence[Point], shape: Sequence[Point]) -> Distances | None:
    """Put the stops on the shape's legs, in order, with the least total offset.

    The nearest leg alone would be wrong wherever a route uses a street twice.
    """
    if len(shape) < 2:
        return None
    corners, places = in_space(shape), in_space(stops)
    legs = np.diff(corners, axis=0)
    leg_km = np.linalg.norm(legs, axis=1)
    to_stop = [_onto(place - corners[:-1], legs) for place in places]
    least = [to_stop[0][1]]
    for (before, _), (share, offset) in pairwise(to_stop):
        from_earlier_leg = np.append(np.inf, np.minimum.accumulate(least[-1])[:-1])
        from_same_leg = least[-1] + np.maximum(before - share, 0) * leg_km
        least.append(offset + np.minimum(from_earlier_leg, from_same_leg))

    leg_starts = np.cumsum(leg_km) - leg_km
    marks: list[float] = []
    leg = len(legs) - 1
    for total, (share, offset) in zip(reversed(least), reversed(to_stop), strict=True):
        along = leg_starts + share * leg_km
        overshoot = np.maximum(along - marks[-1], 0) if marks else 0
        leg = int(np.argmin((total + overshoot)[: leg + 1]))
        if offset[leg] > _OFF_SHAPE_KM or (marks and along[leg] - marks[-1] > _OFF_SHAPE_KM):
            return None
        marks.append(along[leg])
    km = np.maximum.accumulate(marks[::-1]) - marks[-1]
    return (km, "measured along the route's shape") if km[-1] > 0 else None


def _onto(from_start: Floats, legs: Floats) -> tuple[Floats, Floats]:
    """For each leg, the share of it at which a place is nearest, and how far off it then is."""
    squares = np.maximum(np.sum(legs**2, axis=1), np.finfo(float).eps)
    share = np.clip(np.sum(from_start * legs, axis=1) / squares, 0, 1)
    return share, np.linalg.norm(from_start - share[:, None] * legs, axis=1)
