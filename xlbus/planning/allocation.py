"""Shares a day's trips among periods in proportion to a shape, within the dispatch limits."""

import math
from collections.abc import Sequence

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.errors import ConflictError
from xlbus.model.limits import TRIPS
from xlbus.planning.limits.dispatch import DispatchLimits, check_trips, refuse_past_limit
from xlbus.planning.loads import heaviest_load
from xlbus.planning.periods import Periods


def allocate_trips(
    limits: DispatchLimits,
    periods: Periods,
    shape: Floats,
    trips: int,
    at_least: Floats | None = None,
) -> Floats:
    """The trips in each period: a whole number in each window, and `trips` in the day."""
    floor, ceiling = limits.floor(periods), limits.ceiling(periods)
    fewest = limits.fewest_by_window
    if at_least is not None:
        floor = np.clip(at_least, floor, ceiling)
        fewest = round_up(limits, periods.by_window(floor))
        check_capacity(trips, [limits], [int(fewest.sum()) + limits.opening_trips])
    check_trips(trips, limits)
    # A trace of shape everywhere gives spare trips somewhere to go.
    shape = shape + 1e-9 * periods.minutes * (shape.max() or 1)
    total = trips - limits.opening_trips
    planned = fill(shape, floor, ceiling, total)
    for window, count in enumerate(share_out(limits, periods.by_window(planned), trips, fewest)):
        inside = periods.window == window
        planned[inside] = fill(shape[inside], floor[inside], ceiling[inside], count)
    return planned


def check_capacity(trips: int, directions: Sequence[DispatchLimits], needed: Sequence[int]) -> None:
    """Raise ConflictError where a method that keeps the capacity needs more trips than these."""
    if sum(needed) > max(trips, sum(limits.fewest for limits in directions)):
        raise ConflictError(
            f"This method cannot give {trips} trips: it never plans a load above the"
            f" capacity, and that takes at least {sum(needed)} trips."
        )


def at_desired_load(
    limits: DispatchLimits, periods: Periods, load: Floats, at_least: Floats | float = 0
) -> int | None:
    """The trips that carry these loads at `Desired load`, where the planner gave one."""
    desired = limits.settings.desired_load
    if desired is None:
        return None
    return trips_for(limits, periods, np.maximum(load / desired, at_least))


def trips_for(limits: DispatchLimits, periods: Periods, wanted: Floats) -> int:
    """The day's trips, where each period has those that it wants, within the limits."""
    planned = np.clip(wanted, limits.floor(periods), limits.ceiling(periods))
    return int(round_up(limits, periods.by_window(planned)).sum()) + limits.opening_trips


def split_trips(
    directions: Sequence[DispatchLimits], trips: int, fewest: Sequence[int]
) -> list[int]:
    """Share a day's trips between two directions, so that the same load rides on each bus."""
    check_capacity(trips, directions, fewest)
    check_trips(trips, *directions)
    out, back = directions
    columns = []
    for limits in directions:
        minutes = limits.periods(1)
        load = heaviest_load(limits.direction, minutes.end) + 1e-9
        columns.append([load, limits.floor(minutes), limits.ceiling(minutes)])
    load, floor, ceiling = np.hstack(columns)
    planned = fill(load, floor, ceiling, trips - out.opening_trips - back.opening_trips)
    wanted = round(planned[: len(columns[0][0])].sum()) + out.opening_trips
    first = min(max(wanted, fewest[0], trips - back.most), out.most, trips - fewest[1])
    return [first, trips - first]


def round_up(limits: DispatchLimits, wanted_by_window: Floats) -> Ints:
    """Whole numbers of trips, so that each window's last bus leaves as its demand ends."""
    wanted = np.ceil(wanted_by_window - 1e-6)
    allowed = np.where(limits.most_by_window < TRIPS, limits.most_by_window, np.inf)
    counts = np.clip(wanted, limits.fewest_by_window, allowed)
    refuse_past_limit(counts.sum() + limits.opening_trips, "The plan")
    return np.asarray(counts, dtype=np.int64)


def share_out(
    limits: DispatchLimits, wanted_by_window: Floats, trips: int, fewest: Ints | None = None
) -> Ints:
    """Whole numbers by window, near those wanted, that make up the day's trips."""
    fewest = limits.fewest_by_window if fewest is None else fewest
    return whole_numbers(
        wanted_by_window, trips - limits.opening_trips, fewest, limits.most_by_window
    )


def whole_numbers(wanted: Floats, total: int, fewest: Ints, most: Ints) -> Ints:
    """Those nearest to the wanted ones that keep their bounds and add up to the total."""
    counts: Ints = np.clip(wanted.astype(np.int64), fewest, most)
    while spare := total - counts.sum():
        step = np.sign(spare)
        has_room = counts < most if spare > 0 else counts > fewest
        counts[np.argmax(np.where(has_room, step * (wanted - counts), -np.inf))] += step
    return counts


def fill(shape: Floats, floor: Floats, ceiling: Floats, total: float) -> Floats:
    """The multiple of the shape that adds up to the total once held between floor and ceiling."""
    low, high = -40.0, 40.0
    for _ in range(44):
        middle = (low + high) / 2
        filled = np.minimum(np.maximum(shape * math.exp(middle), floor), ceiling)
        low, high = (middle, high) if filled.sum() < total else (low, middle)
    exact: Floats = filled * (total / filled.sum())
    return exact
