"""One cell to one value of a kind."""

import re
from dataclasses import dataclass
from datetime import time, timedelta
from typing import Any

from xlbus.inputs.cells.names import squashed, suggestion, trimmed
from xlbus.inputs.cells.numbers import Clues, readings
from xlbus.inputs.cells.times import clock_time
from xlbus.inputs.cells.units import Unit
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Cell, Grid, Unreadable, is_blank
from xlbus.inputs.tables import Ratio
from xlbus.model.kinds import Choice, Clock, Flag, Kind, Number, Share, Text

_EXCEL_ERROR = re.compile(r"#(N/[AD]|[¡¿]?[A-Z/0_]+[!?]|GETTING_DATA|#{2,})")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1b\ud800-\udfff\ufffe\uffff]")
_YES = ("yes", "y", "true", "1", "x", "sí", "si", "s", "verdadero", "✓", "✔", "•", "●")
_NO = ("no", "n", "false", "0", "falso", "-", "–", "|")
_FLAGS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
_UNITS = {"(min)": r"min(s|utes?|utos?)?", "(s)": r"s(ecs?|econds?|eg|egundos?)?", "km": "km"}
_DASHES = ("-", "–", "—")


@dataclass(frozen=True)
class Values:
    """Reads the cells of one grid. Each method raises CellError."""

    grid: Grid
    clues: Clues

    def of(self, cell: Cell, kind: Kind, label: str = "") -> Any:
        """The cell as a value of its kind. A number may repeat its label's unit, as in `4 min`."""
        match kind:
            case Text():
                return text(cell)
            case Flag():
                return flag(cell)
            case Choice():
                return _choice(cell, kind)
            case Clock():
                return clock_time(cell)
        return self.number(_without_unit(cell, label), kind)

    def converted(self, cell: Cell, kind: Number, unit: Unit) -> float:
        """A figure in another unit, such as seconds, in the unit of its kind."""
        figure = self.number(_without_unit(cell, unit.suffix), Number())
        if not kind.allows(number := round(figure * unit.size, 12)):
            raise CellError(cell, kind.expected, f" It comes to {number:,.6g}, once converted.")
        return number

    def riders(self, cell: Cell) -> float:
        """A number of riders. A dash is 0, as Excel's accounting format shows it."""
        is_dash = isinstance(cell, str) and cell.strip() in _DASHES
        return 0.0 if is_dash else self.number(cell, Number())

    def figure(self, cell: Cell) -> float:
        """As `riders`, but 0 for a cell in error."""
        try:
            return self.riders(cell)
        except CellError:
            return 0

    def number(self, cell: Cell, kind: Number) -> float:
        percent = isinstance(cell, str) and cell.strip().endswith("%")
        number = self._number(cell, kind)
        if isinstance(kind, Share) and number == 1 and not percent:
            # Excel stores a typed 100% as 1, unless an apostrophe keeps it as text.
            hint = " It could be 1% or 100%: type 1%, or '100% with the apostrophe."
            raise CellError(cell, kind.expected, hint)
        if percent or (isinstance(kind, Share) and number > 1):
            number = round(number / 100, 15)
        if kind.whole and abs(number - round(number, 0)) < 1e-9:  # as a formula may leave it
            number = round(number)
        if not kind.allows(number):
            raise CellError(cell, kind.expected)
        return number

    def _number(self, cell: Cell, kind: Number) -> float:
        if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300:
            return float(cell)
        if isinstance(cell, time | timedelta):
            raise CellError(
                cell, kind.expected, " Type a plain number, in a cell formatted as one."
            )
        if not isinstance(cell, str):
            raise CellError(cell, kind.expected)
        typed = trimmed(cell)
        options = readings(typed.removesuffix("%") if isinstance(kind, Share | Ratio) else typed)
        if not options:
            raise CellError(cell, kind.expected)
        small, large = min(options.values(), key=abs), max(options.values(), key=abs)
        if small == large:
            return small
        if mark := self.clues.decimal_mark(self.grid):
            return options[mark]
        if isinstance(kind, Share | Ratio) or not kind.allows(large):
            return small
        if "." in typed and self.clues.assume_point(self.grid, typed):
            return small
        if not kind.allows(small):
            return large
        raise CellError(
            cell,
            "a number that can be read only one way",
            f" It is ambiguous: nothing in the file says whether it is {large:g} or a number with"
            f" decimals. Write {large:g}, or {typed}0 if those are decimals.",
        )


def text(cell: Cell) -> str:
    """A name or an id. One that Excel took for a number is that number's digits."""
    if isinstance(cell, str) and _EXCEL_ERROR.fullmatch(cell.strip()):
        raise CellError(Unreadable(f"the error {cell.strip()}"), "text")
    if isinstance(cell, str) and trimmed(cell) and not _CONTROL.search(cell):
        return trimmed(cell)
    if isinstance(cell, int | float):
        return str(cell).upper().removesuffix(".0")
    is_dated = not is_blank(cell) and not isinstance(cell, str | Unreadable)
    advice = " Format the cell as Text and type it again." if is_dated else ""
    raise CellError(cell, "a name", advice)


def _without_unit(cell: Cell, label: str) -> Cell:
    unit = _UNITS.get(label.rpartition(" ")[2])
    if unit and isinstance(cell, str):
        return re.sub(rf"(?i)(?<=\d) ?{unit}\.?$", "", trimmed(cell))
    return cell


def is_flag(cell: Cell) -> bool:
    return trimmed(str(cell)).removesuffix(".0").casefold() in _FLAGS


def flag(cell: Cell) -> bool:
    word = text(cell).casefold() if isinstance(cell, str | int | float) else None
    if word not in _FLAGS:
        raise CellError(cell, Flag.expected)
    return _FLAGS[word]


def _choice(cell: Cell, kind: Choice) -> str:
    names = {
        squashed(spelling): name
        for name, synonyms in kind.options.items()
        for spelling in (name, *synonyms)
    }
    if not isinstance(cell, str):
        raise CellError(cell, kind.expected)
    if squashed(cell) not in names:
        raise CellError(cell, kind.expected, suggestion(cell, names))
    return names[squashed(cell)]
