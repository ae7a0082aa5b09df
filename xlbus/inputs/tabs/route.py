"""The Route tab."""

from itertools import chain, pairwise
from typing import Any

from xlbus.inputs.cells import phrases
from xlbus.inputs.cells.names import trimmed
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.findings import CellError
from xlbus.inputs.grid import Grid, is_blank
from xlbus.inputs.layout.asides import drop_text
from xlbus.inputs.layout.sheets import Sheet
from xlbus.model import limits
from xlbus.model.route import Route, Station


def read_route(sheet: Sheet, travel: Grid | None) -> tuple[Stations, dict[str, list[Any]]]:
    """The stations as far as they can be told, and the tab's columns."""
    _drop_footnotes(sheet, travel)
    if not 2 <= len(sheet.rows) <= limits.STATIONS:
        if not sheet.failed:
            expected = f"from 2 up to the limit of {limits.STATIONS} stations"
            cause = f"found {len(sheet.rows):,} under the header; expected {expected}."
            sheet.error(sheet.header.row, "station", cause)
        return Stations(), {}
    names = sheet.column("station")
    are_all_known = not sheet.failed
    if are_all_known and len(names) > 2 and names[-1].casefold() == names[0].casefold():
        names[-1] = names[0]
    _check_repeats(sheet, names)
    stations = Stations(names, ordered=not sheet.failed) if are_all_known else Stations()
    others = [column.key for column in sheet.header.table.columns[1:] if column.key in sheet]
    columns = {"station": names} | {key: sheet.column(key) for key in others}
    if "timepoint" in columns:
        columns["timepoint"] = [bool(flag) for flag in columns["timepoint"]]
    _check_km(sheet, columns.get("km", []))
    return stations, columns


def route_of(columns: dict[str, list[Any]]) -> Route:
    fields = ["name" if key == "station" else key for key in columns]
    rows = zip(*columns.values(), strict=True)
    return Route(tuple(Station(**dict(zip(fields, row, strict=True))) for row in rows))


def _drop_footnotes(sheet: Sheet, travel: Grid | None) -> None:
    """A station can be called anything, so a row goes only if no segment leads to it."""
    rows, ends, texts = list(sheet.rows), _segment_ends(travel), []
    while rows and trimmed(str(cell := sheet.cell(rows[-1], "station"))).casefold() not in ends:
        is_apart = len(rows) > 1 and rows[-1] > rows[-2] + 1
        labels = sheet.grid.rows[rows[-1]] if is_blank(cell) else [cell]
        if phrases.is_note(cell) or (is_apart and phrases.is_prose(cell)):
            texts.append(rows[-1])
        elif not any(map(phrases.mentions_total, labels)):
            break
        rows.pop()
    sheet.drop(set(sheet.rows[len(rows) :]))
    drop_text(sheet, texts)


def _segment_ends(travel: Grid | None) -> set[str]:
    """The texts of Travel times, but for those of its own totals and footnotes."""
    rows = travel.rows if travel else ()
    whole = (row for row in rows if sum(cell not in (None, "") for cell in row) >= 4)
    return {trimmed(c).casefold() for c in set(chain.from_iterable(whole)) if isinstance(c, str)}


def _check_repeats(sheet: Sheet, names: list[str | None]) -> None:
    seen: dict[str, int] = {}
    is_loop = len(names) > 2 and names[0] == names[-1]
    for row, name in zip(sheet.rows, names[:-1] if is_loop else names, strict=False):
        if name and (first := seen.setdefault(name.casefold(), row)) != row:
            place = sheet.grid.place(first, sheet.header.columns["station"])
            advice = f" It is also at {place}. Only a loop's last station may repeat its first."
            sheet.error(row, "station", CellError(name, "a name of its own", advice))


def _check_km(sheet: Sheet, marks: list[float | None]) -> None:
    given = [(row, km) for row, km in zip(sheet.rows, marks, strict=False) if km is not None]
    for (_, earlier), (row, km) in pairwise(given):
        if km < earlier:
            advice = " km is the distance from the first station, so it cannot fall."
            sheet.error(row, "km", CellError(km, f"at least {earlier:g}", advice))
    if 0 < len(given) < len(marks):
        text = "km is blank here, so run times stand for distances all along the route."
        sheet.findings.warn(sheet.place("km", marks.index(None)), text)
