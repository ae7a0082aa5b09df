"""How to tell totals and footnotes from data."""

import math
import re

from xlbus.inputs.cells.names import squashed
from xlbus.inputs.grid import Cell

_TOTALS = {"total", "totals", "totales", "grandtotal", "totalgeneral", "grantotal", "subtotal"}
_TOTALS |= {"sum", "suma", "sumatotal", "summe", "gesamt", "totale", "totaal"}
_MARGINS = {"all", "todos", "todas", "entries", "exits", "entradas", "salidas", "ons", "offs"}
_MARGINS |= {"boardings", "alightings", "ascensos", "descensos", "subidas", "bajadas"}
_TOTAL_WORD = re.compile(r"(?i)\b(sub)?total(e?s)?\b")
_NOTE = re.compile(
    r"(?i)\s*([*†]+\s*[^\d\s*†]|©|#\s|//|(sources?|notes?|fuentes?|notas?|n\.?b|page|página|generated|generado"
    r"|exported|exportado|printed|impreso|prepared|elaborado|updated|actualizado)\b)"
)


def is_total(cell: Cell) -> bool:
    """Whether the cell is `Total`, `Grand Total` or the like, and nothing more."""
    return isinstance(cell, str) and squashed(cell) in _TOTALS


def mentions_total(cell: Cell) -> bool:
    """Whether the cell names a total, also as pivot tables do: `Plaza Total`."""
    return is_total(cell) or (isinstance(cell, str) and bool(_TOTAL_WORD.search(cell)))


def may_head_totals(cell: Cell) -> bool:
    """Whether the cell is `Entries`, `Exits` or the like, as at the edge of a matrix."""
    return isinstance(cell, str) and squashed(cell) in _MARGINS


def is_note(cell: Cell) -> bool:
    """Whether the cell starts as footnotes do."""
    return isinstance(cell, str) and bool(_NOTE.match(cell))


def is_prose(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell.split()) >= 3 and not cell.strip()[0].isdigit()


def adds_up(total: float, parts: float) -> bool:
    """Whether one is the sum of the others, allowing for figures that were rounded."""
    return math.isclose(total, parts, rel_tol=0.005, abs_tol=0.5)
