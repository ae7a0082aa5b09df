"""A service with its blocks and duties, beside today's blocks."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Self

from xlbus.model.depot import TIE_MIN
from xlbus.model.progress import Progress, silent
from xlbus.scheduling.rules import TODAY
from xlbus.scheduling.service import Service
from xlbus.scheduling.vehicles import Blocks

if TYPE_CHECKING:
    from xlbus.scheduling.duties import Duty


class Assignment(NamedTuple):
    trip: str
    vehicle: int
    duty: int


@dataclass(frozen=True, eq=False)
class Schedule:
    """Which bus and which driver run each trip. Both are numbered from 1."""

    service: Service = field(repr=False)
    blocks: Blocks = field(repr=False)
    today: Blocks | None = field(repr=False)
    drivers: tuple["Duty", ...] = field(repr=False)
    least_paid_hours: float  # no duties on these blocks can be paid less

    @classmethod
    def of(cls, service: Service, progress: Progress = silent) -> Self:
        from xlbus.scheduling.duties import cut

        progress(f"Blocking {len(service.trips):,} trips")
        today = Blocks.today(service)
        kept = today if service.rules.blocks == TODAY else None
        blocks = kept or Blocks.anew(service, progress)
        progress("Cutting duties")
        return cls(service, blocks, today, *cut(service, blocks.outings, progress))

    @property
    def fleet(self) -> int:
        return self.blocks.fleet

    @property
    def platform_hours(self) -> float:
        return self.blocks.platform_hours

    @property
    def empty_hours(self) -> float:
        return self.blocks.empty_hours

    @property
    def duties(self) -> int:
        return len(self.drivers)

    @property
    def paid_hours(self) -> float:
        return sum(duty.paid_min for duty in self.drivers) / 60

    @property
    def gap(self) -> float:
        """How far the pay is above its bound, as a share of that."""
        return max(self.paid_hours / self.least_paid_hours - 1, 0) if self.least_paid_hours else 0

    @property
    def cost(self) -> float | None:
        """The day's buses and pay. None where neither has a price."""
        per_bus, per_hour = self.service.rules.cost_per_bus, self.service.rules.cost_per_paid_hour
        if per_bus is None and per_hour is None:
            return None
        return (per_bus or 0) * self.fleet + (per_hour or 0) * self.paid_hours

    @property
    def trips(self) -> list[Assignment]:
        """In the order that they were given in."""
        found = {
            trip: (piece.vehicle, number)
            for number, duty in enumerate(self.drivers, start=1)
            for piece in duty.pieces
            for trip in piece.trips
        }
        return [Assignment(trip.name, *found[i]) for i, trip in enumerate(self.service.trips)]

    @property
    def warnings(self) -> list[str]:
        return [*self.service.warnings, *_cautions(self.service)]


def _cautions(service: Service) -> Iterator[str]:
    trips, places = service.trips, service.places
    if service.rules.depot is None:
        yield (
            f"No Depot is set, so it is taken to be at {places[service.depot].name}, where most"
            " trips start. Every figure rests on that."
        )
    if 0 < (unblocked := sum(trip.block is None for trip in trips)) < len(trips):
        yield f"A trip with no block counts as a block of today's by itself: {unblocked:,} in all."
    hurried = [
        (before, after)
        for before, after in ((trips[one], trips[next_]) for one, next_ in service.todays_links)
        if before.arrival + service.empty_min[before.destination, after.origin]
        > after.departure + TIE_MIN
    ]
    for before, after in hurried[:1]:
        yield (
            f"Today's blocks leave too little time for the empty run from trip {before.name} to"
            f" trip {after.name}. Such links are allowed, since they run today: {len(hurried):,}"
            " in all. If the empty runs are too slow, raise Empty speed or fill in Empty runs."
        )
