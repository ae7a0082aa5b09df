"""What a column that xlbus has no use for is about, going by its heading and its values."""

import re
from collections.abc import Collection
from enum import Enum
from itertools import islice

from xlbus.inputs.cells.names import words


class Role(Enum):
    NOTE = "note"
    DATE = "date"
    DAY_TYPE = "day type"
    DIRECTION = "direction"
    ROUTE = "route"
    ID = "id or coordinate"


WEEKDAY = "weekday"
GROUPING = Role.DATE, Role.DAY_TYPE, Role.DIRECTION, Role.ROUTE  # what rows are published by

_CODE = r"(?: (?:id|no|num|number|cd|code|name|desc|short name|long name))?"
_HEADINGS = {
    Role.NOTE: r".*\b(notes?|notas?|comments?|comentarios?|remarks?|observaciones|source|fuente"
    r"|updated|modified|entered|\w+ed by|surveyor|observer|weather|actualizado)",
    Role.DAY_TYPE: r"(day ?type|type of day|days? of (the )?week|dow|week ?day|days?|dias?|calendar"
    rf"|(service|schedule) (day|type|id)|tipo (de )?dia|dia (de la )?semana"
    rf"|(is )?(weekend|holiday)){_CODE}",
    Role.DATE: rf".*\b(date|fecha)\b.*|(year|month|week|ano|mes|semana|day of month){_CODE}",
    Role.DIRECTION: r".*\b(direction|dir|sentido|direccion|bound|inbd|inbound)\b.*",
    Role.ROUTE: rf"(\w+ )?(route|rte|line|ruta|linea){_CODE}",
    Role.ID: r".*\b(id|no|num|nr|code|cd|codigo|seq|sequence|secuencia|order|orden|index|lat|lon"
    r"|lng|long|latitude?|longitude?|easting|northing|zone|zona|coord\w*|(stop|trip|bus) number)"
    r"|(id|codigo)\b.*|x|y|number|numero|row|trip|run|block|bus|vehicle|duty|viaje|vehiculo"
    r"|platform|bay|driver|operator|conductor|unnamed \d+",
}
_WORKDAY = (
    r"mon(day)?|tue(s|sday)?|wed(nesday)?|thu(r|rs|rsday)?|fri(day)?|lunes|martes|miercoles|jueves"
    r"|viernes"
)
_WEEKDAY = (
    r"week ?days?|wkdy?|mon(day)? (to )?fri(day)?|lunes a viernes|laboral(es)?|laborables?"
    r"|habil(es)?|m f"
)
_DAY_TYPE = (
    rf"{_WEEKDAY}|{_WORKDAY}|sat(urdays?)?|sun(days?)?|week ?ends?|holidays?|sabados?|domingos?"
    r"|festivos?|feriados?"
)
_DIRECTION = (
    r"(in|out|north|south|east|west) ?bound|[nsewio]b|ida|vuelta|regreso|(in|out)(ward)?|[io]"
    r"|return|(anti|counter)? ?clockwise"
)
_PREFIX = r"(\d+ |average |avg |dia )?"
_MONTH = (
    r"(?i:jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    r"|oct(ober)?|nov(ember)?|dec(ember)?)\b"
)
_DATE = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.](\d\d?|[^\W\d]{3})[-/.]\d\d(\d\d)?"
    rf"|20[0-4]\d(0[1-9]|1[0-2])[0-3]\d$|(\d\d?[- ]{_MONTH}|{_MONTH} \d\d?)(,? \d{{4}})?$"
)


def role_of(heading: str, values: Collection[str] = ()) -> Role | None:
    """What a column is about, by its heading or by its distinct labels, `values`."""
    name = words(heading)
    role = next((role for role, text in _HEADINGS.items() if re.fullmatch(text, name)), None)
    if role is Role.NOTE or not values:
        return role
    are_numbers = all(map(str.isdecimal, values))
    if are_numbers and role is Role.ID:
        return role
    if all(map(_DATE.match, values)) or (are_numbers and name in ("day", "dia")):
        return Role.DATE
    if are_numbers and name in ("days", "dias") and all(len(value) < 4 for value in values):
        return None  # how many were counted
    for told, text in ((Role.DAY_TYPE, f"{_DAY_TYPE}|wk|wd|sa|su"), (Role.DIRECTION, _DIRECTION)):
        known = [v for v in islice(values, 20) if re.fullmatch(rf"{_PREFIX}({text})", words(v))]
        if 2 * len(known) > len(values):
            return told
    return role


def date_in(label: str) -> str:
    """A timestamp without its time of day."""
    return re.sub(r"[T ]\d\d?:\d\d.*", "", label)


def is_workday(label: str) -> bool:
    """Whether the label is one of Monday to Friday, which are days of one type."""
    return bool(re.fullmatch(rf"(\d+ )?({_WORKDAY})", words(label)))


def day_type_in(title: object) -> str | None:
    """The day that a title such as `Saturday service` names, in one spelling."""
    text = words(title) if isinstance(title, str) else ""
    if re.search(rf"\b({_WEEKDAY})\b", text):
        return WEEKDAY
    found = re.search(rf"\b({_DAY_TYPE})\b", text)
    return found[1][:3] if found else None
