"""What a column that xlbus has no use for is about, going by its heading and its values."""

import re
from collections.abc import Collection
from enum import Enum
from itertools import islice

from xlbus.inputs.cells.dates import is_date
from xlbus.inputs.cells.days import days_named
from xlbus.inputs.cells.names import words
from xlbus.inputs.cells.vocabulary import UNKNOWN, field_of, ideas_of


class Role(Enum):
    NOTE = "note"
    DATE = "date"
    DAY_TYPE = "day type"
    DIRECTION = "direction"
    ROUTE = "route"
    ID = "id or coordinate"


GROUPING = Role.DATE, Role.DAY_TYPE, Role.DIRECTION, Role.ROUTE  # what rows are published by

_BY_FIELD = {
    **dict.fromkeys(("year", "month", "week"), Role.DATE),
    **dict.fromkeys(("day", "day_type"), Role.DAY_TYPE),
    **dict.fromkeys(("route", "route_name"), Role.ROUTE),
    **dict.fromkeys(("trip", "block", "vehicle", "sequence", "lat", "lon", "other_id"), Role.ID),
}
_ID_ENDINGS = "id", "sequence", "coordinate", "lat", "lon", "long"
_DIRECTION = (
    r"(\d+ )?((in|out|north|south|east|west) ?bound|[nsewio]b|ida|vuelta|regreso|(in|out)(ward)?"
    r"|[io]|return|(anti|counter)? ?clockwise)"
)
_VALUES_TRIED = 20


def role_of(heading: str, values: Collection[str] = ()) -> Role | None:
    """What a column is about, by its heading or by its distinct labels, `values`."""
    name, role = words(heading), _role_by_heading(heading)
    if role is Role.NOTE or not values:
        return role
    are_numbers, some = all(map(str.isdecimal, values)), list(islice(values, _VALUES_TRIED))
    if are_numbers and role is Role.ID:
        return role
    if all(map(is_date, some)) or (are_numbers and name in ("day", "dia")):
        return Role.DATE
    if are_numbers and name in ("days", "dias") and all(len(value) < 4 for value in values):
        return None  # how many were counted
    if 2 * sum(bool(days_named(value)) for value in some) > len(some):
        return Role.DAY_TYPE
    if 2 * sum(bool(re.fullmatch(_DIRECTION, words(value))) for value in some) > len(values):
        return Role.DIRECTION
    return None if role is Role.DATE and "data" in name.split() else role  # a date in Portuguese


def _role_by_heading(heading: str) -> Role | None:
    first, *rest = words(heading).split() or [""]
    ideas, last = ideas_of(heading), " ".join(ideas_of(rest[-1] if rest else first))
    if last == "note" or re.search(r"ed by$", words(heading)):
        return Role.NOTE
    if role := _BY_FIELD.get(field_of(heading) or ""):
        return role
    if "date" in ideas or "direction" in ideas:
        return Role.DATE if "date" in ideas else Role.DIRECTION
    if ideas_of(first) == {UNKNOWN} and _role_by_heading(" ".join(rest)) is Role.ROUTE:
        return Role.ROUTE
    is_quantity = rest[-1:] == ["number"] and "stop" not in ideas
    is_id = first in ("id", "codigo", "unnamed") or (last in _ID_ENDINGS and not is_quantity)
    return Role.ID if is_id else None
