"""Gives a direction to the runs that have none, by the order of their stops."""

from collections.abc import Sequence
from itertools import pairwise

import polars as pl

from xlbus.visits.ordering import Call, sequences


def with_directions(rows: pl.DataFrame, names: Sequence[str], least: float = 0) -> pl.DataFrame:
    """The visits, where a run with no direction has that of the runs whose way it goes.

    If none has one, the commonest go in the first of the two `names`. Those that go another way
    take the other, if there is one to take and they are at `least` that share of the runs.
    """
    blank = sequences(rows.filter(pl.col("direction").is_null()))
    if not blank:
        return rows
    parts = rows.drop_nulls("direction").partition_by("direction", as_dict=True)
    known = {label: found for (label,), part in parts.items() if (found := sequences(part))}
    guides = {
        label: max(own.items(), key=lambda item: len(item[0]) * len(item[1]))[0]
        for label, own in (known or {names[0]: blank}).items()
    }
    labels: dict[int, str | None] = {}
    for calls, runs in blank.items():
        shares = {label: _share_along(calls, guide) for label, guide in guides.items()}
        best = max(shares, key=shares.__getitem__)
        labels |= dict.fromkeys(runs, best if shares[best] > 1 / 4 else None)
    if len(guides) == 1:
        (label,), others = guides, [run for run, label in labels.items() if label is None]
        is_direction = len(others) >= least * rows["run"].n_unique()
        labels |= dict.fromkeys(others, names[label != names[1]] if is_direction else label)
    guess = pl.col("run").replace_strict(labels, default=None, return_dtype=pl.String)
    return rows.with_columns(pl.col("direction").fill_null(guess))


def _share_along(calls: Sequence[Call], guide: Sequence[Call]) -> float:
    """The share of the steps that go forward along the guide. All of none do."""
    places = {call: place for place, call in enumerate(guide)}
    steps = [places.get(a, len(guide)) < places.get(b, -1) for a, b in pairwise(calls)]
    return sum(steps) / len(steps) if steps else 1
