"""One route's recorded visits, in runs and by direction."""

import polars as pl

from xlbus.fitting import habits
from xlbus.fitting.routes import ROUTE_COLUMN, check_other_columns, hint
from xlbus.model.errors import InputError
from xlbus.model.words import counted, listed
from xlbus.visits.account import Account
from xlbus.visits.depot import without_depot_runs
from xlbus.visits.directions import with_directions
from xlbus.visits.ordering import in_runs

Directions = dict[str | None, pl.DataFrame]

_SECOND_DIRECTION = 0.2  # of the runs, for those that go another way to be a direction


def directions_of(rows: pl.DataFrame, account: Account) -> Directions:
    """The visits of each direction, under its label. More than two are refused."""
    rows = habits.with_timepoints_joined(in_runs(rows), account)
    rows = habits.with_last_calls(without_depot_runs(rows, account), account)
    is_guess = not rows["direction"].count()
    rows = with_directions(rows, ("Out", "Back"), _SECOND_DIRECTION)
    rows = rows.with_columns(chain=pl.struct("chain", "direction").rle_id())
    lost = rows.filter(pl.col("direction").is_null())
    if riders := lost["boardings"].sum():
        account.warn(f"Set aside {counted(float(riders), 'boarding')} of runs with no direction.")
    parts = rows.drop_nulls("direction").partition_by("direction", as_dict=True)
    found: Directions = {label: parts[label,] for (label,) in sorted(parts, reverse=is_guess)}
    if len(found) > 2:
        sizes = sorted(((part.height, str(label)) for label, part in found.items()), reverse=True)
        each = [f"{label} ({counted(visits, 'visit')})" for visits, label in sizes]
        raise InputError(
            f"Found {len(found):,} directions; expected one or two. They are: {listed(each, 30)}."
            f" Pick with {hint('Direction', sizes[0][1], sizes[1][1])}."
        )
    if is_guess and len(found) == 2:
        text = "No column gives the directions, so they were told apart by their stops."
        out, back = (way["station_name"].fill_null(way["station"]) for way in found.values())
        if out.is_in(back.unique().implode()).any():
            account.say("Directions", text)
        else:
            account.warn(f"{text} They have none in common. {ROUTE_COLUMN}")
        check_other_columns(rows, account, may_refuse=False)
    return {None: rows} if is_guess and len(found) < 2 else found
