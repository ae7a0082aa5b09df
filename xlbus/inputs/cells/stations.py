"""From a station's name in any tab to its place on the route."""

from collections.abc import Sequence

from xlbus.inputs.cells.names import suggestion
from xlbus.inputs.cells.values import text
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Cell


class Stations:
    """Names match whatever their case and spacing.

    A Route tab with faults of its own must not make every other tab look wrong. So with no
    `names` any name passes, and where the order is in doubt no order is demanded.
    """

    def __init__(self, names: Sequence[str] = (), ordered: bool = False) -> None:
        self.names = names
        self.ordered = ordered
        self._last = {name.casefold(): index for index, name in enumerate(names)}
        self._first = {name.casefold(): index for index, name in reversed(list(enumerate(names)))}

    def __contains__(self, cell: Cell) -> bool:
        try:
            return text(cell).casefold() in self._first
        except CellError:
            return False

    def origin(self, cell: Cell) -> int:
        return self._index(cell, self._first)

    def destination(self, cell: Cell) -> int:
        """Differs from `origin` only at the terminal of a loop."""
        return self._index(cell, self._last)

    def _index(self, cell: Cell, indexes: dict[str, int]) -> int:
        name = text(cell)
        if self.names and name.casefold() not in indexes:
            advice = suggestion(name, {known: known for known in self.names})
            raise CellError(cell, "a station of the route", advice)
        return indexes.get(name.casefold(), 0)
