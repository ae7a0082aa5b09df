"""Numbers typed as text, whichever of the point and the comma marks their decimals."""

import re
from collections.abc import Collection, Iterable
from itertools import chain

from xlbus.inputs.grid import CsvGrid, Grid


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands} '’])(?:\d{{3}}(?P=mark))*\d{{3}}"
    lakhs = rf"[1-9]\d?[{thousands}](?:\d\d[{thousands}])+\d{{3}}"
    number = rf"(?:{grouped}|{lakhs}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{number})(?:[eE][-+]?\d+)?", re.ASCII)


_PLAIN = str.maketrans("−－．，０１２３４５６７８９", "--.,0123456789")
_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(text: str) -> dict[str, float]:
    """The number that the text is under each decimal mark that can read it."""
    text = " ".join(text.split()).translate(_PLAIN)
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


class Clues:
    """Which mark a file uses for decimals, going by its numbers that can be read only one way."""

    def __init__(self, grids: Iterable[Grid] = (), labels: Collection[object] = ()) -> None:
        self._tabs = [grid for grid in grids if not isinstance(grid, CsvGrid)]
        self._labels = labels  # a station called 1.5 is no clue
        self._marks: dict[Grid, set[str]] = {}
        self.assumed: dict[Grid, str] = {}  # a text of each file whose only clue was its commas

    def decimal_mark(self, grid: Grid) -> str | None:
        """The mark by which to read an ambiguous text of the grid, if the file gives it away."""
        marks = self._shown_in(grid)
        if not (marks or isinstance(grid, CsvGrid)):
            marks = set().union(*map(self._shown_in, self._tabs))
        return next(iter(marks)) if len(marks) == 1 else None

    def assume_point(self, grid: Grid, text: str) -> bool:
        """Whether to read a point as decimal, on the clue of a file's commas alone.

        Commas between a file's values are a weaker clue, so each use of it is noted.
        """
        if isinstance(grid, CsvGrid) and grid.delimiter == "," and not self._shown_in(grid):
            self.assumed.setdefault(grid, text)
        return grid in self.assumed

    def _shown_in(self, grid: Grid) -> set[str]:
        if grid not in self._marks:
            cells = set(chain.from_iterable(grid.rows)).difference(self._labels)
            options = (readings(cell.rstrip("% ")) for cell in cells if isinstance(cell, str))
            self._marks[grid] = {mark for marks in options if len(marks) == 1 for mark in marks}
        return self._marks[grid]
