"""Distances between places that are known by their latitude and longitude."""

from collections.abc import Sequence

import numpy as np

from xlbus.model.arrays import Floats

Point = tuple[float | None, float | None]  # latitude and longitude, where they are known
Points = Point | Sequence[Point] | Floats

_EARTH_RADIUS_KM = 6371.0088
_FAR_KM = 50  # from the middle of a route


def in_space(points: Points) -> Floats:
    """Points as km from the Earth's centre, where no meridian is a special case."""
    lat, lon = np.radians(np.array(points, float)).T
    unit = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    return np.asarray(_EARTH_RADIUS_KM * np.stack(unit, axis=-1))


def km_between(one: Points, other: Points) -> Floats:
    """The great-circle distance between points. NaN where one is not known."""
    chord = np.linalg.norm(in_space(one) - in_space(other), axis=-1)
    return np.asarray(2 * _EARTH_RADIUS_KM * np.arcsin((chord / 2 / _EARTH_RADIUS_KM).clip(0, 1)))


def straight_km(points: Points) -> Floats:
    """Each point's distance from the first, by straight lines through those between."""
    places = np.array(points, float)
    return np.append(0, km_between(places[:-1], places[1:]).cumsum())


def swapped(points: Sequence[Point]) -> list[int]:
    """The points that lie far from the rest, and would not with lat and lon the other way round."""
    places = np.array(points, float).reshape(-1, 2)
    if np.isfinite(places).all(axis=1).sum() < 3:
        return []
    middle = np.nanmedian(places, axis=0)
    as_given, turned = km_between(places, middle), km_between(places[:, ::-1], middle)
    return np.flatnonzero((as_given > _FAR_KM) & (5 * turned < as_given)).tolist()
