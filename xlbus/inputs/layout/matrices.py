"""Where the matrices of a Demand tab are, and what their labels say."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from xlbus.inputs.cells import phrases
from xlbus.inputs.cells.names import trimmed
from xlbus.inputs.cells.numbers import readings
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.cells.times import PERIOD, Period, is_period
from xlbus.inputs.grid import Cell, Grid, is_blank
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.headers import filled_rows

_ENTRY = r"origins?|or[ií]gen(?:es)?|entry|entries|entradas?|boardings?|ascensos?|subidas?"
_EXIT = r"destinations?|destinos?|exits?|salidas?|alightings?|descensos?|bajadas?"
_STATION = r"(?:stations?|stops?|estaci[oó]n(?:es)?|paradas?)"
_BARE = rf"(?=\W*(?:{_STATION}\W*)?(?:$|from\b|to\b|desde|hasta))"  # not "Northbound to Sur"
_SIDE = rf"\b(?:{_ENTRY}|(?:from|desde){_BARE}|(?P<exit>{_EXIT}|(?:to|hasta){_BARE}))\b"
_IN_CORNER = re.compile(rf"{_SIDE}(?P<across> ?(?:{_STATION} ?)?(?:→|-+>)\W*$)?")
_ALONE = re.compile(rf"\W*(?:{_STATION} (?:de )?)?{_SIDE}(?: {_STATION})?\W*")
_AXIS = r"\b(?:rows?|filas?|(?P<across>columns?|columnas?))\b"
_AXIS_THEN_SIDE = re.compile(rf"{_AXIS}[^.,;]*?\b(?:{_ENTRY}|(?P<exit>{_EXIT}))\b")
_SIDE_THEN_AXIS = re.compile(
    rf"\b(?:{_ENTRY}|(?P<exit>{_EXIT}))(?: {_STATION})?"
    rf"(?: (?:are|in|on|as|by|down|across|the|en|las|por))* \(?{_AXIS}(?! ?[:=])"
)


@dataclass(frozen=True)
class Label:
    row: int
    column: int
    cell: Cell

    @property
    def text(self) -> str:
        return trimmed(self.cell).lower() if isinstance(self.cell, str) else ""


@dataclass
class Matrix:
    corner: Label
    captions: list[Label]
    rows: list[int] = field(default_factory=list)
    footnotes: list[Label] = field(default_factory=list)

    @property
    def labels(self) -> list[Label]:
        return [self.corner, *self.captions, *self.footnotes]

    def period(self, named: Mapping[str, Period]) -> Label:
        """The corner, or failing that the nearest short caption that has a period."""
        short = [label for label in reversed(self.captions) if len(label.text.split()) <= 10]
        labels = [self.corner, *short]
        timed = [label for label in labels if PERIOD.search(label.text)]
        return next(iter(timed + [x for x in labels if is_period(x.cell, named)]), self.corner)

    def claims(self) -> Iterator[tuple[Label, bool]]:
        """Each label that says which way round the matrix is, and whether rows are exits."""
        for label in self.labels:
            text = PERIOD.sub("", label.text).replace("hora de salida", "").strip()
            if "llegada" in text:  # beside it, salida is a departure and not an exit
                text = text.replace("salida", "origen").replace("llegada", "destino")
            found = _SIDE_THEN_AXIS.search(text) or _AXIS_THEN_SIDE.search(text)
            if label is self.corner:
                found = found or _IN_CORNER.search(text)
            if found:
                yield label, bool(found["exit"]) != bool(found["across"])
            elif found := _ALONE.fullmatch(text):
                yield label, bool(found["exit"]) != (label.column > self.corner.column)


def find_matrices(grid: Grid, context: Context) -> list[Matrix]:
    matrices: list[Matrix] = []
    captions: list[Label] = []
    strays: list[int] = []
    stations = context.stations
    for row in filled_rows(grid):
        labels = [
            Label(row, i, cell) for i, cell in enumerate(grid.rows[row]) if not is_blank(cell)
        ]
        current = matrices[-1] if matrices else None
        is_named = any(
            current and label.column == current.corner.column and label.cell in stations
            for label in labels[:2]
        )
        if not is_named and (corner := _corner(labels, stations, current)):
            beside = [label for label in labels if label.column < corner.column]
            matrices.append(Matrix(corner, captions + beside))
            captions = []
        elif not is_named and _are_captions(labels):
            captions += labels
        elif current:
            current.rows.append(row)
            current.captions += [x for x in labels if x.column < current.corner.column]
        elif len(labels) > 1 and labels[0].cell in stations:
            strays.append(row)
        else:
            captions += labels
    if matrices:
        matrices[0].footnotes = captions  # the first matrix sets the way round for the rest
    if matrices and strays:
        cause = "found riders above the first header; expected a period and destinations over them."
        context.findings.error(grid.problem(cause, strays[0]))
    return matrices


def _corner(labels: list[Label], stations: Stations, above: Matrix | None) -> Label | None:
    """The corner cell, if these are the cells of a matrix's header."""
    first, *rest = labels
    named = [label for label in labels if label.cell in stations]
    if PERIOD.search(first.text) and not phrases.mentions_total(first.cell):
        is_wide = len({label.cell for label in rest}) >= (3 if stations.names else 1)
        return first if named or is_wide else None
    # A network's matrix has few stations of this route, but most of them.
    is_network = 2 * sum(_is_caption(label.cell) for label in named) > len(stations.names)
    if (
        len(named) < 2
        or (2 * len(named) <= len(rest) and not is_network)
        or _are_riders(labels, stations, above)
    ):
        return None
    if named[0] is first:
        return Label(first.row, first.column - 1, None) if first.column else None
    before = labels[: labels.index(named[0])]
    return next((label for label in before if PERIOD.search(label.text)), before[0])


def _are_riders(labels: list[Label], stations: Stations, above: Matrix | None) -> bool:
    """Whether a row that looks like numbered stations is in truth a row of riders."""
    named = [label.cell for label in labels if label.cell in stations]
    if above is None or any(map(_is_caption, named)):
        return False
    follows_on = labels[0].row == max([above.corner.row, *above.rows]) + 1
    return follows_on or phrases.mentions_total(labels[0].cell) or len(set(named)) < len(named) - 1


def _are_captions(labels: list[Label]) -> bool:
    is_starred = labels[0].text.startswith(("*", "†")) and len(labels[0].text.split()) <= 4
    is_note = phrases.is_note(labels[0].cell) and len(labels) <= 2 and not is_starred
    return is_note or all(_is_caption(label.cell) for label in labels)


def _is_caption(cell: Cell) -> bool:
    return isinstance(cell, str) and not readings(cell)
