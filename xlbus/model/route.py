"""The stations of one direction."""

from dataclasses import dataclass
from itertools import pairwise

from xlbus.model import limits
from xlbus.model.errors import require


@dataclass(frozen=True)
class Station:
    name: str
    km: float | None = None
    timepoint: bool = False
    stop_id: str | None = None
    lat: float | None = None
    lon: float | None = None
    turnback: bool = False  # a short trip may start or end here
    depot_min: float | None = None  # to or from the depot, in place of the setting


@dataclass(frozen=True)
class Route:
    """The stations of one direction, in running order. Segment i leaves station i."""

    stations: tuple[Station, ...]

    def __post_init__(self) -> None:
        require(len(self) >= 2, "A route needs at least 2 stations.")
        require(len(self) <= limits.STATIONS, f"The limit is {limits.STATIONS} stations.")
        unique = self.names[:-1] if self.is_loop else self.names
        require(len(set(unique)) == len(unique), "Each station needs a name of its own.")

    def __len__(self) -> int:
        return len(self.stations)

    @property
    def names(self) -> list[str]:
        return [station.name for station in self.stations]

    @property
    def is_loop(self) -> bool:
        return self.stations[0].name == self.stations[-1].name

    @property
    def holding_stations(self) -> list[int]:
        """The timepoints where a bus can be early: not the two ends."""
        return [index for index in range(1, len(self) - 1) if self.stations[index].timepoint]

    @property
    def turnbacks(self) -> list[int]:
        """Where a trip may start or end: the two ends, and the stations marked between them."""
        last = len(self) - 1
        return [i for i, station in enumerate(self.stations) if station.turnback or i in (0, last)]

    def km_between(self, first: int, last: int) -> float:
        """The distance between two stations; 0 where the route has no km."""
        return sum((self.segment_km or [])[first:last])

    @property
    def segment_km(self) -> list[float] | None:
        marks = [station.km for station in self.stations if station.km is not None]
        if len(marks) < len(self) or marks[-1] == marks[0]:
            return None
        return [later - earlier for earlier, later in pairwise(marks)]
