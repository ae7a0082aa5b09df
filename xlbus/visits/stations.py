"""From stops to stations: the bays that are one, and each station's name, place and km."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from xlbus.inputs.cells.names import trimmed
from xlbus.inputs.geography import km_between, straight_km, swapped
from xlbus.model.route import Route, Station
from xlbus.model.words import listed
from xlbus.visits.account import Account

STRAIGHT_LINES = "measured in straight lines between stops, so the road is longer"

_STATION_KM = 0.3  # the bays of one station lie within this
_SELDOM = 0.1  # of a bay's runs may call at another bay too
_BAY = re.compile(
    r"[\s,:/(–-]+(bay|berth|gate|platform|stance|stand|stop|track|and[eé]n|bah[ií]a|d[aá]rsena"
    r"|plataforma|vag[oó]n|quai|steig)\s+#?([a-z]?\d+[a-z]?|[a-z])\)?$",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Stop:
    station: str  # its id
    station_name: str | None
    parent: str | None
    parent_name: str | None
    lat: float | None
    lon: float | None

    @property
    def name(self) -> str:
        return trimmed(re.sub(r"[\x00-\x1f]", " ", self.station_name or self.station))

    @property
    def place_name(self) -> str:
        """Its name as a whole station's, with no bay."""
        return self.parent_name or _BAY.sub("", self.name) or self.name

    @property
    def point(self) -> tuple[float | None, float | None]:
        """Agencies write 0, 0 for a place that they don't know."""
        known = self.lat is not None and self.lon is not None and (self.lat or self.lon)
        is_place = known and max(abs(self.lat or 0), abs(self.lon or 0)) <= 180
        return (self.lat, self.lon) if is_place else (None, None)

    def is_beside(self, other: "_Stop") -> bool:
        """Whether the two are one stop, or bays of one station."""
        if self.station == other.station or (self.parent and self.parent == other.parent):
            return True
        if not self.station_name or self.place_name.casefold() != other.place_name.casefold():
            return False
        km = km_between(self.point, other.point)
        return bool(km <= _STATION_KM if km >= 0 else self.name == other.name)


def with_bays_joined(rows: pl.DataFrame) -> pl.DataFrame:
    """One direction's visits, where bays that runs use by turns are all the commonest of them."""
    if not rows["station_name"].count():
        return rows
    runs = dict(rows.group_by("station").agg(pl.col("run").unique()).iter_rows())
    kept: list[_Stop] = []
    ids, names = {}, {}
    for stop in sorted(_stops(rows).values(), key=lambda s: (-len(runs[s.station]), s.station)):
        own = set(runs[stop.station])
        for bay in filter(stop.is_beside, kept):
            if len(own.intersection(runs[bay.station])) <= _SELDOM * len(own):
                ids[stop.station] = bay.station
                names[bay.station] = bay.place_name if stop.name != bay.name else bay.name
                break
        else:
            kept.append(stop)
    is_moved = pl.col("station").is_in(list(ids))
    name = pl.col("station").replace_strict(names, default=pl.col("station_name"))
    return rows.with_columns(
        pl.col("station").replace(ids), pl.when(~is_moved).then(pl.col("lat", "lon"))
    ).with_columns(station_name=name.cast(pl.String))


def is_bay(id: str, rows: pl.DataFrame) -> bool:
    """Whether the visits are at another bay of this stop's station too."""
    stops = _stops(rows)
    return sum(map(stops[id].is_beside, stops.values())) > 1


def route_of(ids: Sequence[str], rows: pl.DataFrame, account: Account) -> Route:
    """The stations at these stops, with km in straight lines where all have coordinates."""
    known = _stops(rows)
    stops = [known[id] for id in ids]
    names = _names(stops, account)
    for place in swapped([stop.point for stop in stops]):
        stops[place] = replace(stops[place], lat=stops[place].lon, lon=stops[place].lat)
        account.warn(f"The lat and lon of {names[place]} seem to be swapped, and were put right.")
    points = [stop.point if abs(stop.lat or 0) <= 90 else (None, None) for stop in stops]
    marks = straight_km(points).round(3).tolist()
    if unplaced := [name for name, point in zip(names, points, strict=True) if None in point]:
        marks = [None] * len(stops)
        if len(unplaced) < len(stops):
            account.warn(f"The km are blank, as there are no coordinates for: {listed(unplaced)}.")
    return Route(
        tuple(
            Station(name, km, stop_id=stop.station_name and stop.station, lat=lat, lon=lon)
            for name, km, stop, (lat, lon) in zip(names, marks, stops, points, strict=True)
        )
    )


def _stops(rows: pl.DataFrame) -> dict[str, _Stop]:
    texts = pl.col("station_name", "parent", "parent_name").drop_nulls().first()
    is_placed = (pl.col("lat") != 0) | (pl.col("lon") != 0)
    details = rows.group_by("station").agg(texts, pl.col("lat", "lon").filter(is_placed).median())
    return {row[0]: _Stop(*row) for row in details.iter_rows()}


def _names(stops: Sequence[_Stop], account: Account) -> list[str]:
    """A name of its own for each call, except that a loop ends at the name it began with."""
    is_loop = len(stops) > 2 and stops[0].is_beside(stops[-1])
    given = {stop.name.casefold() for stop in stops}
    names: dict[str, str] = {}
    for stop in stops[:-1] if is_loop else stops:
        name, visit = stop.name, 1
        while name.casefold() in names or (visit > 1 and name.casefold() in given):
            visit += 1
            name = f"{stop.name} ({visit})"
        names[name.casefold()] = name
    if renamed := [name for key, name in names.items() if key not in given]:
        account.warn(f"Stops whose name comes more than once got a suffix: {listed(renamed)}.")
    return [*names.values(), *[stops[0].name] * is_loop]
