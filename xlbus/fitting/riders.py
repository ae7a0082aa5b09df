"""Each run's riders: the counts that its record lacks, and where those who board alight."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlbus.fitting.missing import nearest
from xlbus.fitting.patterns import lists_only_used_stops
from xlbus.model.arrays import Floats, Ints, ratio
from xlbus.visits.runs import Flags, Runs, between

_SURELY_SOME = 10  # riders expected, at which a run that counted none had a dead counter


def with_blanks_filled(runs: Runs) -> Runs:
    """The runs with a count at every station, or at none if they had no working counter.

    A count that is lacking is the mean of its station and hour.
    """
    served = np.where(runs.is_whole[:, None], runs.pattern, runs.spans & runs.pattern | runs.calls)
    if lists_only_used_stops(runs):
        served = runs.calls
    some = np.nansum(runs.boardings + np.nan_to_num(runs.alightings), axis=1) > 0
    # A bus that is just behind another, or the day's first, may well be empty.
    headways = runs.headways()
    share = np.nan_to_num(ratio(headways, _hourly_means(runs.times, headways, some))).clip(0, 1)
    expected = (_hourly_means(runs.times, runs.boardings, some) * share * served).sum(axis=1)
    is_counted = runs.is_counted & (some | (expected < _SURELY_SOME))

    def filled(counts: Floats) -> Floats:
        guesses = _hourly_means(runs.times, counts, is_counted) * served
        return np.where(is_counted[:, None], np.where(np.isnan(counts), guesses, counts), np.nan)

    runs = replace(runs, boardings=filled(runs.boardings), alightings=filled(runs.alightings))
    return runs[runs.is_trip | is_counted]


def _hourly_means(times: Floats, counts: Floats, among: Flags) -> Floats:
    """For each cell, the mean of the known counts at its station in its hour."""
    known = ~np.isnan(counts) & among[:, None]
    cell = np.maximum(times // 60, 0).astype(int) * times.shape[1] + np.arange(times.shape[1])
    sums, sizes = (np.bincount(cell[known], each, cell.max() + 1) for each in (counts[known], None))
    return np.asarray(ratio(sums, sizes)[cell])


def with_mean_counts(runs: Runs) -> Runs:
    """The runs, where each with no counts has the mean of its trip's, or of the nearest trip's."""
    counts = np.array([runs.boardings, runs.alightings])
    for lacking, lenders, firsts, sizes, trip in _loans(runs):
        means = np.add.reduceat(counts[:, lenders], firsts, axis=1) / sizes[:, None]
        counts[:, lacking] = means[:, trip]
    return _with_counts(runs, counts)


def with_borrowed_counts(runs: Runs, busyness: Floats) -> Runs:
    """As `with_mean_counts`, but each has one real run's counts, as rough as they were.

    They are scaled from that run's day to its own, by the `busyness` of each of `runs.days`.
    """
    counts, day = np.array([runs.boardings, runs.alightings]), runs.days.searchsorted(runs.day)
    for lacking, lenders, firsts, sizes, trip in _loans(runs):
        lender = lenders[firsts[trip] + day[lacking] % sizes[trip]]
        scale = ratio(busyness[day[lacking]], busyness[day[lender]], 1.0)
        counts[:, lacking] = counts[:, lender] * scale[:, None]
    lent = ~runs.is_counted
    wanted = with_mean_counts(runs).boardings[lent].sum()
    counts[:, lent] *= ratio(wanted, np.nansum(counts[0, lent]))
    return _with_counts(runs, counts)


def _loans(runs: Runs) -> Iterator[tuple[Ints, Ints, Ints, Ints, Ints]]:
    """For each pattern: the runs that lack counts, and those that can lend them, trip by trip.

    Then where each trip starts among the lenders, its runs, and the trip of each that lacks.
    """
    is_counted = runs.is_counted
    for own in runs.by_pattern():
        lacking, lenders = own[~is_counted[own]], own[is_counted[own]]
        if len(lacking) and len(lenders):
            lenders = lenders[runs.due[lenders].argsort(kind="stable")]
            due, firsts, sizes = np.unique(runs.due[lenders], return_index=True, return_counts=True)
            yield lacking, lenders, firsts, sizes, nearest(due, runs.due[lacking])


def _with_counts(runs: Runs, counts: Floats) -> Runs:
    boardings, alightings = np.nan_to_num(counts)
    return replace(runs, boardings=boardings, alightings=alightings)


def balanced(runs: Runs) -> tuple[Floats, Floats, Floats]:
    """Boardings, alightings that match them, and the share of those aboard who alight.

    This is the fluid rule, run by run: alightings are scaled to the boardings, and never pass the
    load. Where a record breaks off, those still aboard alight as other runs' riders do.
    """
    ons, offs = runs.boardings.copy(), runs.alightings.copy()
    inside = np.where(runs.is_whole[:, None], between(runs.pattern), runs.spans)
    is_last = inside & ~np.column_stack([inside[:, 1:], np.zeros(len(runs), bool)])
    ends = is_last & runs.is_whole[:, None]
    ends[:, -1] = True
    ons[ends] = offs[np.arange(len(runs)), inside.argmax(axis=1)] = 0
    offs *= np.where(runs.is_whole, ratio(ons.sum(axis=1), offs.sum(axis=1)), 1)[:, None]
    shares, aboard = np.empty_like(ons), np.zeros(len(runs))
    for station, known in enumerate(inside.T):
        alighting = np.minimum(offs[:, station], aboard)
        usual = ratio(alighting[known].sum(), aboard[known].sum())
        shares[:, station] = np.where(known, ratio(alighting, aboard), usual)
        shares[ends[:, station], station] = 1
        offs[:, station] = aboard * shares[:, station]
        aboard += ons[:, station] - offs[:, station]
    return ons, offs, shares
