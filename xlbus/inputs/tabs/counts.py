"""The Counts tab."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from xlbus.inputs.cells.names import words
from xlbus.inputs.cells.roles import Role
from xlbus.inputs.findings import CellError, Findings, quoted
from xlbus.inputs.grid import Cell, Grid, is_blank
from xlbus.inputs.layout.asides import drop_asides
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.counts_across import counts_in_rows
from xlbus.inputs.layout.directions import by_direction
from xlbus.inputs.layout.headers import find_header
from xlbus.inputs.layout.mean_day import mean_day
from xlbus.inputs.layout.other_columns import (
    are_rows_of_one_service,
    days_of,
    numbered,
    other_columns,
    warn_of_other_columns,
)
from xlbus.inputs.layout.periods import read_periods
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.tables import TABLES
from xlbus.model.arrays import Floats, ratio
from xlbus.model.words import counted

_TABLE = TABLES["counts"]
_SIDES = "boardings", "alightings"
_MOST_OFF_ROUTE = 0.05  # of the riders; more are another route's, not a detour's
_LONGEST_VISIT_MIN = 3
_LONGEST_WAIT_MIN = 60
_MOST_LATE_MIN = 5  # further from their mean, the visits under one label may be different trips
_LOAD_WORDS = {"load", "aboard", "onboard", "occupancy", "carga", "bordo", "ocupacion"}


def read_counts(grid: Grid, context: Context) -> list[dict[str, list[Any]]] | None:
    """Each direction's counts on the mean day, as tidy columns."""
    header, errors = find_header(grid, _TABLE), len(context.findings.problems)
    if header is None or header.missing:
        grid = counts_in_rows(grid, context) or grid
    sheet = len(context.findings.problems) == errors and Sheet.open(grid, _TABLE, context)
    if not sheet:
        return None
    drop_asides(sheet)
    if not are_rows_of_one_service(sheet):
        return None
    stations = [(cell,) for cell in sheet.cells(*sheet.header.station_keys)]
    parts = by_direction(sheet, stations, lambda each, row: each.knows(*row), lean=_lean)
    tables = [_read_direction(part) for part in parts or ()]
    warn_of_other_columns(sheet, "are added up")
    return tables if tables and not sheet.failed and sheet.stations.ordered else None


def are_counts(grid: Grid, context: Context) -> bool:
    """Whether a range of riders is laid out as Counts, and not as Demand."""
    header = find_header(grid, _TABLE)
    if not header or header.missing:
        in_rows = counts_in_rows(grid, replace(context, findings=Findings()))
        header = find_header(in_rows or grid, _TABLE)
    return bool(header and header.columns.keys() >= set(_SIDES))


def _lean(sheet: Sheet) -> float:
    """Above 0 where riders alight further along these stations than they board."""
    cells = sheet.cells(*sheet.header.station_keys)
    at = np.array([sheet.stations.origin(c) if sheet.stations.knows(c) else 0 for c in cells])
    ons, offs = (np.array([sheet.values.figure(c) for c in sheet.cells(key)]) for key in _SIDES)
    return float(at @ offs * ons.sum() - at @ ons * offs.sum())


def _read_direction(sheet: Sheet) -> dict[str, list[Any]]:
    periods, stations = read_periods(sheet), _stations(sheet)
    figures = [sheet.parse(key, sheet.values.riders, required=False) for key in _SIDES]
    if sheet.failed or not (sheet.stations.ordered and sheet.rows):
        return {key: [] for key in ("start", "end", "station", *_SIDES)}
    _warn_of_blanks(sheet, stations)
    names, riders = sheet.stations.names, np.nan_to_num(np.array(figures, float).T)
    keys = np.column_stack([np.reshape(periods, (-1, 2)), stations])
    if sheet.stations.is_loop:  # its terminal may have a row as the start and one as the end
        keys[(keys[:, 2] == 0) & (riders[:, 0] == 0), 2] = len(names) - 1
    _add_riders_aboard(sheet, keys, riders)
    _spread_visits(sheet, keys)
    keys, riders = _share_out(sheet, *mean_day(sheet, keys, riders, _SIDES))
    return {
        "start": keys[:, 0].tolist(),
        "end": keys[:, 1].tolist(),
        "station": [names[int(index)] for index in keys[:, 2]],
        **dict(zip(_SIDES, riders.T.tolist(), strict=True)),
    }


def _stations(sheet: Sheet) -> list[int]:
    """Each row's station. Those of a detour are numbered on from the route's last.

    An export's stops that are not on the route are taken for a detour's, and not for slips of the
    pen, where they have ids and few riders, and no station of the route lacks its rows.
    """
    (key,), stations = sheet.header.station_keys, sheet.stations
    cells = sheet.cells(key)
    unknown = [c for c in dict.fromkeys(cells) if not (stations.knows(c) or is_blank(c))]
    detour: dict[Cell, int] = {}
    if (
        unknown
        and stations.names
        and (key == "stop_id" or Role.ID in (c.role for c in other_columns(sheet)))
    ):
        ons = np.array([sheet.values.figure(cell) for cell in sheet.cells("boardings")])
        found = {stations.origin(cell) for cell in set(cells) if stations.knows(cell)}
        is_whole = len(found) == len(set(stations.names))
        if is_whole and ons[[c in unknown for c in cells]].sum() <= _MOST_OFF_ROUTE * ons.sum():
            detour = {cell: len(stations.names) + i for i, cell in enumerate(unknown)}
            text = (
                f"{counted(len(unknown), 'stop')} not on the route ({quoted(unknown)}) had"
                f" {counted(ons[[c in detour for c in cells]].sum(), 'boarding')}. Their riders are"
                " shared out among the route's stations. To place them, add the stops to Route."
            )
            sheet.warn(key, text)
    return sheet.parse(key, lambda cell: detour.get(cell) or stations.origin(cell))


def _share_out(sheet: Sheet, keys: Floats, riders: Floats) -> tuple[Floats, Floats]:
    """Gives the riders of a detour to the route's stations, in proportion to their own."""
    is_on = keys[:, 2] < len(sheet.stations.names)
    if is_on.all():
        return keys, riders
    period = np.unique(keys[:, :2], axis=0, return_inverse=True)[1].ravel()
    for column in riders.T:
        total = column.sum()
        column *= ratio(np.bincount(period, column), np.bincount(period, column * is_on))[period]
        column *= total / (column[is_on].sum() or 1)  # for periods with no riders on the route
    return keys[is_on], riders[is_on].round(9)


def _add_riders_aboard(sheet: Sheet, keys: Floats, riders: Floats) -> None:
    """Boards at the first station those whom a Load column has aboard, if all then balances."""
    is_first, (boarded, alighted) = keys[:, 2] == 0, riders.sum(axis=0)
    for column in other_columns(sheet) if alighted > 1.02 * boarded else ():
        if _LOAD_WORDS.intersection(words(column.heading).split()):
            load = np.array([sheet.values.figure(cell) for cell in sheet.cells_at(column.index)])
            aboard = np.maximum(load - riders[:, 0] + riders[:, 1], 0) * is_first
            if abs(boarded + aboard.sum() - alighted) <= 0.1 * aboard.sum():
                riders[:, 0] += np.where(is_first, aboard - riders[:, 1], 0).clip(-riders[:, 0])
                riders[is_first, 1] = 0
                sheet.explained.add(column.index)
                text = (
                    f'going by "{column.heading}", {counted(aboard.sum(), "rider")} are already'
                    f' aboard at "{sheet.stations.names[0]}". They are counted as boarding there.'
                )
                sheet.warn(column.index, text)
                return


def _spread_visits(sheet: Sheet, keys: Floats) -> None:
    """Where each row is one bus at one stop, makes its period the time since the bus before."""
    length = np.median(keys[:, 1] - keys[:, 0])
    if length >= (_LONGEST_VISIT_MIN if "trip" in sheet else 1) and np.all(keys[:, 1] > keys[:, 0]):
        return
    if "trip" in sheet:
        keys[:, 1] = _usual_times(keys, sheet.cells("trip"))
    visits = defaultdict(list)
    for position, day in enumerate(days_of(sheet)[1]):
        visits[day, keys[position, 2]].append(position)
    for own in visits.values():
        ends, bus = np.unique(keys[own, 1], return_inverse=True)
        gaps = np.diff(ends) if len(ends) > 1 else np.array([_LONGEST_WAIT_MIN])
        starts = ends - np.append(gaps[0], gaps).clip(max=_LONGEST_WAIT_MIN)
        keys[own, 0] = np.round(starts.clip(0) * 60)[bus] / 60
    if np.any(keys[:, 1] == 0):
        sheet.error(sheet.rows[int(keys[:, 1].argmin())], "end", CellError("0:00", "24:00"))
    sheet.findings.warn(
        sheet.grid.name,
        "periods of seconds look like stop visits, a row for each bus at each stop. Each bus's"
        " riders are spread over the time since the bus before. xlbus fit makes more of such"
        " records.",
    )


def _usual_times(keys: Floats, trips: list[Cell]) -> Floats:
    """Each trip's mean time at a station over the days, unless the times are too far apart."""
    same = np.array(numbered(list(zip(trips, keys[:, 2], strict=True))))
    means = (np.bincount(same, keys[:, 1]) / np.bincount(same))[same]
    is_apart = np.bincount(same, abs(keys[:, 1] - means) > _MOST_LATE_MIN)[same] > 0
    return np.where(is_apart, keys[:, 1], np.round(means * 60) / 60)


def _warn_of_blanks(sheet: Sheet, stations: list[int]) -> None:
    """Warns of blank counts, but for alightings at the first station and boardings at the last."""
    last = 0 if sheet.stations.is_loop else len(sheet.stations.names) - 1
    blanks = [
        (position, key)
        for key, unused in zip(_SIDES, (last, 0), strict=True)
        for position, cell in enumerate(sheet.cells(key))
        if is_blank(cell) and stations[position] != unused
    ]
    if blanks:
        position, key = min(blanks, key=lambda blank: blank[0])
        text = f"a blank count is read as 0 ({counted(len(blanks), 'cell')} in all)."
        sheet.findings.warn(sheet.place(key, position), text)
