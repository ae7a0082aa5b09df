"""From a station's name in any tab to its place on the route."""

from collections.abc import Sequence

from xlbus.inputs.cells.names import suggestion
from xlbus.inputs.cells.values import text
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Cell


class Stations:
    """One direction's stations, found by name or by Stop ID.

    Names match whatever their case and spacing.

    A Route tab with faults of its own must not make every other tab look wrong. So with no `names`
    any name passes, and where the order is in doubt no order is demanded.
    """

    def __init__(
        self,
        names: Sequence[str] = (),
        ordered: bool = False,
        ids: Sequence[str | None] = (),
        label: str | None = None,
    ) -> None:
        self.names = names
        self.ordered = ordered
        self.label = label  # of the direction
        pairs = zip(ids, names, strict=False)
        self._ids = {stop_id.casefold(): name.casefold() for stop_id, name in pairs if stop_id}
        self._last = {name.casefold(): index for index, name in enumerate(names)}
        self._first = {name.casefold(): index for index, name in reversed(list(enumerate(names)))}

    @classmethod
    def of_all(cls, directions: Sequence["Stations"]) -> "Stations":
        """The stations of every direction together."""
        if len(directions) == 1:
            return directions[0]
        names = {name.casefold(): name for each in directions for name in each.names}
        stations = cls(list(names.values()), all(each.ordered for each in directions))
        stations._ids = {key: name for each in directions for key, name in each._ids.items()}
        return stations

    def __contains__(self, cell: Cell) -> bool:
        return _key(cell) in self._first

    @property
    def is_loop(self) -> bool:
        return len(self.names) > 2 and self.names[0] == self.names[-1]

    @property
    def direction(self) -> str:
        """The direction's name: its label, or else its last station (a loop's second too)."""
        return self.label or (
            f"{self.names[-1]} by {self.names[1]}" if self.is_loop else self.names[-1]
        )

    def knows(self, cell: Cell) -> bool:
        """Whether the cell is a station's name, or its Stop ID."""
        return cell in self or _key(cell) in self._ids

    def steps(self, origin: Cell, destination: Cell) -> int:
        """How many segments lead from one to the other: 0 or less where none do."""
        are_known = self.knows(origin) and self.knows(destination)
        return self.destination(destination) - self.origin(origin) if are_known else 0

    def origin(self, cell: Cell) -> int:
        return self._index(cell, self._first)

    def destination(self, cell: Cell) -> int:
        """The station's place as a destination, which differs only at a loop's terminal."""
        return self._index(cell, self._last)

    def _index(self, cell: Cell, indexes: dict[str, int]) -> int:
        name = text(cell)
        key = name.casefold() if name in self else self._ids.get(name.casefold())
        if self.names and key is None:
            advice = suggestion(name, {known: known for known in self.names})
            raise CellError(cell, "a station of the route", advice)
        return 0 if key is None else indexes[key]


def _key(cell: Cell) -> str | None:
    try:
        return text(cell).casefold()
    except CellError:
        return None
