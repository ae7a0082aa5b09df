"""From counts to journeys, with a word on whatever in them does not add up."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from xlbus.inputs.cells.stations import Stations
from xlbus.inputs.findings import Findings
from xlbus.model.arrays import Floats, ratio
from xlbus.model.clock import period_text
from xlbus.model.counts import Counts, flows_from_counts
from xlbus.model.timetable import Pattern
from xlbus.model.travel import TravelTimes
from xlbus.model.words import counted

_WORTH_A_WORD = 0.5  # riders; less is the rounding of averages
_COUNTERS_ERROR = 0.02  # of the boardings


def counted_flows(
    columns: dict[str, list[Any]],
    stations: Stations,
    travel: TravelTimes,
    patterns: Iterable[Pattern],
    place: str,
    findings: Findings,
) -> Floats:
    """The journeys that one direction's counts imply: (start, end, origin, destination, riders)."""
    start, end = np.array(columns["start"]), np.array(columns["end"])

    def counts(key: str, indexes: dict[str, int]) -> Counts:
        at = np.array([indexes[name] for name in columns["station"]], int)
        return Counts(start, end, at, np.array(columns[key], float))

    ons = counts("boardings", {name: stations.origin(name) for name in stations.names})
    offs = counts("alightings", {name: stations.destination(name) for name in stations.names})
    if not ons.riders.any():
        return np.empty((0, 5))
    run_min = travel.mean_min.max(axis=1).sum()
    for text in (
        *_imbalances(ons, offs, stations.names),
        *_negative_loads(ons, offs, stations.names, run_min),
    ):
        findings.warn(place, text)
    return flows_from_counts(ons, offs, travel, patterns)


def _imbalances(ons: Counts, offs: Counts, names: Sequence[str]) -> Iterator[str]:
    boarded, alighted = ons.riders.sum(), offs.riders.sum()
    if not alighted:
        yield "there are no alightings, so every rider is taken to the last station."
    elif abs(boarded - alighted) >= _WORTH_A_WORD:
        text = (
            f"{boarded:,.0f} boardings and {alighted:,.0f} alightings differ by"
            f" {counted(abs(boarded - alighted), 'rider')} ({abs(1 - alighted / boarded):.1%} of"
            " the boardings). The alightings were scaled to match."
        )
        if alighted > (1 + 2.5 * _COUNTERS_ERROR) * boarded:
            load = _loads(_by_station(ons, names), _by_station(offs, names))
            text += (
                f' As counted, the load goes below zero at "{_first_below_zero(load, names)}", so'
                f" riders seem to be aboard already. {_how_to_enter(names)}"
            )
        yield text
    for riders, noun, where in (
        (ons.riders[ons.station == len(names) - 1].sum(), "boarding", "last"),
        (offs.riders[offs.station == 0].sum(), "alighting", "first"),
    ):
        if riders >= _WORTH_A_WORD:
            yield f"left out {counted(riders, noun)} at the {where} station."


def _negative_loads(
    ons: Counts, offs: Counts, names: Sequence[str], run_min: float
) -> Iterator[str]:
    """A warning of the first station at which more riders alight than are aboard.

    Looks at the whole day, then at each period long enough to hold its riders' whole rides.
    """
    periods = np.unique(np.column_stack([ons.start, ons.end]), axis=0)
    if np.any(periods[1:, 0] < periods[:-1, 1]):
        periods = periods[:0]  # each station has its own, which cannot be compared
    rows = {"": np.ones(len(ons.start), bool)} | {
        f" in {period_text(start, end)}": (ons.start == start) & (ons.end == end)
        for start, end in periods[periods[:, 1] - periods[:, 0] >= max(2 * run_min, 60)]
    }
    for when, own in rows.items():
        on, off = _by_station(ons, names, own), _by_station(offs, names, own)
        on[-1] = off[0] = 0
        load = _loads(on, off * ratio(on.sum(), off.sum()))
        least = _COUNTERS_ERROR * max(ons.riders.sum(), 5 * on.sum() if when else 0)
        if -load.min() > max(least, _WORTH_A_WORD):
            yield (
                f'the load{when} goes below zero at "{_first_below_zero(load, names)}":'
                f" {counted(-load.min(), 'more rider')} alight than are aboard. Those alightings"
                " were moved to the last station. Either the counts are faulty, or riders were"
                f" aboard already. {_how_to_enter(names)}"
            )
            return


def _by_station(counts: Counts, names: Sequence[str], rows: Any = ...) -> Floats:
    return np.bincount(counts.station[rows], counts.riders[rows], len(names)).astype(float)


def _first_below_zero(load: Floats, names: Sequence[str]) -> str:
    return names[int(np.argmax(load < -_WORTH_A_WORD))]


def _loads(ons: Floats, offs: Floats) -> Floats:
    """The riders aboard at each station, after some have alighted and before any board."""
    return np.cumsum(ons - offs) - ons


def _how_to_enter(names: Sequence[str]) -> str:
    return f'Add any who are to the boardings at "{names[0]}", the first station.'
