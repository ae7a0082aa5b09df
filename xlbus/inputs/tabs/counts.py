"""The Counts tab."""

from typing import Any

import numpy as np

from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.findings import Findings
from xlbus.inputs.grid import is_blank
from xlbus.inputs.layout.asides import drop_asides
from xlbus.inputs.layout.periods import read_periods, warn_of_sums
from xlbus.inputs.layout.sheets import Sheet
from xlbus.model.arrays import Floats
from xlbus.model.counts import Counts, flows_from_counts
from xlbus.model.travel import TravelTimes
from xlbus.model.words import counted

_WORTH_A_WORD = 0.5  # riders; less is the rounding of averages


def read_counts(sheet: Sheet) -> dict[str, list[Any]] | None:
    """The tab's columns."""
    drop_asides(sheet)
    periods = read_periods(sheet)
    stations = sheet.parse("station", sheet.stations.origin)
    riders = {
        key: sheet.parse(key, sheet.values.riders, required=False)
        for key in ("boardings", "alightings")
    }
    if sheet.failed or not sheet.stations.ordered:
        return None
    _warn_of_blanks(sheet, stations)
    names = sheet.stations.names
    keys = np.column_stack([np.reshape(periods, (-1, 2)), stations])
    if names[0] == names[-1]:  # a loop's terminal may have a row as the start and one as the end
        keys[(keys[:, 2] == 0) & ~np.array(riders["boardings"], bool), 2] = len(names) - 1
    warn_of_sums(sheet.grid, sheet.rows, keys, sheet.findings)
    return {
        "start": keys[:, 0].tolist(),
        "end": keys[:, 1].tolist(),
        "station": [names[index] for index in stations],
        **riders,
    }


def counted_flows(
    columns: dict[str, list[Any]],
    stations: Stations,
    travel: TravelTimes,
    place: str,
    findings: Findings,
) -> Floats:
    """Rows of (start, end, origin, destination, riders)."""
    start, end = np.array(columns["start"]), np.array(columns["end"])

    def counts(key: str, indexes: dict[str, int]) -> Counts:
        at = np.array([indexes[name] for name in columns["station"]], int)
        return Counts(start, end, at, np.nan_to_num(np.array(columns[key], float)))

    ons = counts("boardings", {name: stations.origin(name) for name in stations.names})
    offs = counts("alightings", {name: stations.destination(name) for name in stations.names})
    if not ons.riders.any():
        return np.empty((0, 5))
    for text in _imbalances(ons, offs, len(stations.names) - 1):
        findings.warn(place, text)
    return flows_from_counts(ons, offs, travel)


def _imbalances(ons: Counts, offs: Counts, last: int) -> list[str]:
    texts = []
    boarded, alighted = ons.riders.sum(), offs.riders.sum()
    if not alighted:
        texts.append("there are no alightings, so every rider is taken to the last station.")
    elif abs(boarded - alighted) >= _WORTH_A_WORD:
        texts.append(
            f"{boarded:,.0f} boardings and {alighted:,.0f} alightings differ by"
            f" {counted(abs(boarded - alighted), 'rider')} ({abs(1 - alighted / boarded):.1%} of"
            " the boardings). The alightings were scaled to match."
        )
    for riders, noun, where in (
        (ons.riders[ons.station == last].sum(), "boarding", "last"),
        (offs.riders[offs.station == 0].sum(), "alighting", "first"),
    ):
        if riders >= _WORTH_A_WORD:
            texts.append(f"left out {counted(riders, noun)} at the {where} station.")
    return texts


def _warn_of_blanks(sheet: Sheet, stations: list[int]) -> None:
    """Nobody boards at the last station or alights at the first, so those cells may be blank."""
    names = sheet.stations.names
    blanks = [
        (position, key)
        for key, unused in (("boardings", names[-1]), ("alightings", names[0]))
        for position, cell in enumerate(sheet.cells(key))
        if is_blank(cell) and names[stations[position]] != unused
    ]
    if blanks:
        position, key = min(blanks, key=lambda blank: blank[0])
        text = f"a blank count is read as 0 ({counted(len(blanks), 'cell')} in all)."
        sheet.findings.warn(sheet.place(key, position), text)
