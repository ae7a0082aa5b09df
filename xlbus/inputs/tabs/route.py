"""The Route tab."""

from dataclasses import replace
from itertools import chain, pairwise
from typing import Any

from xlbus.inputs.cells import phrases
from xlbus.inputs.cells.names import nearest, trimmed
from xlbus.inputs.cells.numbers import readings
from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.cells.units import TIME
from xlbus.inputs.cells.values import is_flag
from xlbus.inputs.findings import CellError, quoted
from xlbus.inputs.geography import swapped
from xlbus.inputs.grid import Grid, carried, is_blank
from xlbus.inputs.layout.asides import drop_text
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.other_columns import warn_of_other_columns
from xlbus.inputs.layout.selection import Condition
from xlbus.inputs.layout.sheets import Sheet
from xlbus.model import limits
from xlbus.model.route import Route, Station

Columns = dict[str, list[Any]]


def read_route(
    sheet: Sheet, travel: Grid | None, is_two_way: bool
) -> tuple[Context, list[Columns]]:
    """The sheet's context, with the stations as far as they can be told, and each direction's
    columns."""
    _drop_footnotes(sheet, travel)
    _release_own_turnback(sheet)
    parts = _parts(sheet, is_two_way)
    warn_of_other_columns(sheet)
    labels, tables = list(parts), [_names(part) for part in parts.values()]
    is_ordered = not sheet.failed
    for table, part in zip(tables, parts.values(), strict=True):
        table.update(_details(part) if table else {})
    is_mirrored = is_two_way and len(tables) == 1
    if is_mirrored:
        labels, tables = [*labels, None], [*tables, _reversed(tables[0])]
    if not tables or not all(tables):
        return replace(sheet.context, directions=[Stations()] * (1 + is_two_way)), []
    directions = [
        Stations(table["station"], is_ordered, table.get("stop_id", ()), label)
        for label, table in zip(labels, tables, strict=True)
    ]
    everywhere = Stations.of_all(directions)
    context = replace(
        sheet.context, directions=directions, stations=everywhere, is_mirrored=is_mirrored
    )
    return context, tables


def _parts(sheet: Sheet, is_two_way: bool) -> dict[str | None, Sheet]:
    """Each direction's rows, by its label. A blank label continues the one above."""
    labels = carried(sheet.labels_at(sheet.header.columns.get("direction")))
    rows: dict[str, list[int]] = {label: [] for label in labels}
    for row, label in zip(sheet.rows, labels, strict=True):
        rows[label].append(row)
    if not is_two_way:
        names = [name.casefold() for name in sheet.labels_at(sheet.header.columns["station"])]
        listed = list(zip(names, labels, strict=True))[: -1 if names[:1] == names[-1:] else None]
        if len(set(listed)) == len({name for name, _ in listed}):
            return {None: sheet}
        pick = Condition(sheet.heading(sheet.header.columns["direction"]), (labels[0],))
        cause = (
            f"found stations that repeat under a second direction ({quoted(rows)}); expected one"
            f" direction. Set Directions to both, or pick one by setting Use rows where to {pick}."
        )
    elif len(rows) > 2:
        cause = (
            f"found {len(rows)} directions ({quoted(rows)}); expected two. Pick them with Use rows"
            " where, or plan a branch as a route of its own."
        )
    elif len(rows) == 2 and "" in rows:
        cause = "found stations with no direction above those with one; expected a label for each."
    else:
        return {label or None: sheet.part(own, sheet.stations) for label, own in rows.items()} or {
            None: sheet
        }
    sheet.error(sheet.header.row, "direction", cause)
    return {}


def _names(sheet: Sheet) -> Columns:
    if not 2 <= len(sheet.rows) <= limits.STATIONS:
        if not sheet.failed:
            expected = f"from 2 up to the limit of {limits.STATIONS} stations"
            cause = f"found {len(sheet.rows):,} under the header; expected {expected}."
            sheet.error(sheet.header.row, "station", cause)
        return {}
    names = sheet.column("station")
    if sheet.failed:
        return {}
    if len(names) > 2 and names[-1].casefold() == names[0].casefold():
        names[-1] = names[0]
    _check_repeats(sheet, names)
    return {"station": names}


def _details(sheet: Sheet) -> Columns:
    """The optional columns."""
    table = sheet.header.table
    given = [c for c in table.columns if c.key in sheet and c.key not in ("direction", "station")]
    columns = {
        column.key: (sheet.minutes if column.units == TIME else sheet.column)(column.key)
        for column in given
    }
    for key in columns.keys() & {"timepoint", "turnback"}:
        columns[key] = [bool(flag) for flag in columns[key]]
    _check_km(sheet, columns.get("km", []))
    points = list(zip(columns.get("lat", ()), columns.get("lon", ()), strict=False))
    for position in swapped(points):
        name = sheet.cells("station")[position]
        text = f'"{name}" lies far from the other stations. Its Lat and Lon seem to be swapped.'
        sheet.findings.warn(sheet.place("lat", position), text)
    return columns


def _reversed(columns: Columns) -> Columns:
    back = {key: values[::-1] for key, values in columns.items()}
    if marks := [km for km in back.get("km", ()) if km is not None]:
        back["km"] = [None if km is None else round(marks[0] - km, 9) for km in back["km"]]
    return back


def _release_own_turnback(sheet: Sheet) -> None:
    """Leaves alone a Turnback column that holds more than yes and no, as the planner's own."""
    filled = {cell for cell in sheet.cells("turnback") if not is_blank(cell)}
    if others := [cell for cell in filled if not is_flag(cell)]:
        typed = [str(cell) for cell in filled if not readings(str(cell))]
        if any(is_flag(word) or nearest(word, {"yes": "yes"}) for word in typed):
            text = (
                f"not used, since it holds {quoted(sorted(others, key=str))}; expected yes or no."
            )
            sheet.warn("turnback", text)
        sheet.explained.add(sheet.header.columns["turnback"])
        sheet.release("turnback")


def route_of(columns: Columns) -> Route:
    fields = ["name" if key == "station" else key for key in columns]
    rows = zip(*columns.values(), strict=True)
    return Route(tuple(Station(**dict(zip(fields, row, strict=True))) for row in rows))


def _drop_footnotes(sheet: Sheet, travel: Grid | None) -> None:
    """Leaves out the last rows if they are notes or totals, and no segment leads to them."""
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
