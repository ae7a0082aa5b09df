"""Who would be worse off under the plan than today, in plain sentences."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from xlbus.model.clock import DAY_MIN, period_text, short_clock
from xlbus.model.direction import Direction
from xlbus.model.timetable import Timetable
from xlbus.model.words import counted
from xlbus.report.headways import headways_by_hour, hours_of
from xlbus.simulation.outcome import DirectionOutcome
from xlbus.study.result import Scored

# The least changes that a rider would notice.
_HEADWAY_MIN, _HEADWAY_SHARE, _WAIT_MIN, _RIDE_MIN, _MISSED = 1, 0.1, 0.25, 0.5, 0.01
_SPELLS_SHOWN = 3


def worse_off(direction: Direction, number: int, today: Scored, plan: Scored) -> list[str]:
    """For one direction. Empty where nobody would notice a loss."""
    old, new = (each.plan.timetable.in_direction(number) for each in (today, plan))
    if not (old and new):
        return ["No bus runs this way any more."] if old else []
    before, after = today.outcome.directions[number], plan.outcome.directions[number]
    return [
        *_ends_of_day(old, new),
        *_longer_headways(direction, old, new),
        *_longer_waits(direction, before, after),
        *_more_left_behind(before, after),
    ]


def longer_rides(today: Scored, plan: Scored) -> Iterator[str]:
    old, new = today.outcome.ride_min, plan.outcome.ride_min
    if old and new and new - old >= _RIDE_MIN:
        yield f"The mean ride takes {new:.1f} min instead of {old:.1f}."


def _ends_of_day(old: Timetable, new: Timetable) -> Iterator[str]:
    (old_first, old_last), (first, last) = (each.departures[[0, -1]] // 1 for each in (old, new))
    if first > old_first:
        yield f"The first bus leaves at {_time(first)}, {first - old_first:.0f} min later."
    if last < old_last:
        yield f"The last bus leaves at {_time(last)}, {old_last - last:.0f} min earlier."


def _longer_headways(direction: Direction, old: Timetable, new: Timetable) -> Iterator[str]:
    """The spells of hours with fewer buses. Those that cost riders the most minutes are named."""
    hours = hours_of(old, new)
    before, after = (headways_by_hour(direction, each, hours) for each in (old, new))
    passing = direction.schedule(hours)
    riders = np.diff(sum(each.total_by(passing[:, each.origin]) for each in direction.arrivals()))
    is_longer = after - before >= np.maximum(_HEADWAY_MIN, _HEADWAY_SHARE * before)
    spells = [list(run) for is_in, run in groupby(range(len(riders)), is_longer.item) if is_in]
    spells.sort(key=lambda spell: -riders[spell] @ (after - before)[spell])
    for spell in sorted(spells[:_SPELLS_SHOWN]):
        then, now = (f"{each[spell].mean():.1f}".removesuffix(".0") for each in (before, after))
        yield (
            f"{period_text(hours[spell[0]], hours[spell[-1] + 1])}: a bus every {now} min instead"
            f" of every {then}, for about {counted(riders[spell].sum(), 'rider')} a day."
        )
    if others := [hour for spell in spells[_SPELLS_SHOWN:] for hour in spell]:
        yield (
            f"Buses also come less often in {counted(len(others), 'other hour')}, for about"
            f" {counted(riders[others].sum(), 'rider')} a day."
        )


def _longer_waits(
    direction: Direction, before: DirectionOutcome, after: DirectionOutcome
) -> Iterator[str]:
    waits = [
        (old.wait_min.mean, new.wait_min.mean, name)
        for name, old, new in zip(
            direction.route.names, before.stations, after.stations, strict=True
        )
        if old.wait_min and new.wait_min
    ]
    if longer := [(old, new, name) for old, new, name in waits if new - old >= _WAIT_MIN]:
        old, new, name = max(longer, key=lambda each: each[1] - each[0])
        yield (
            f"The wait is longer at {len(longer)} of {counted(len(waits), 'stop')}, and most of all"
            f" at {name}: {new:.1f} min instead of {old:.1f}."
        )


def _more_left_behind(before: DirectionOutcome, after: DirectionOutcome) -> Iterator[str]:
    more = [
        (old.missed.mean, new.missed.mean, period_text(new.start, new.end))
        for old, new in zip(before.hours, after.hours, strict=True)
        if old.missed and new.missed and new.missed.mean - old.missed.mean >= _MISSED
    ]
    if more:
        old_share, share, hour = max(more, key=lambda each: each[1] - each[0])
        if len(more) == 1:
            yield f"More are left behind in {hour}: {share:.1%} instead of {old_share:.1%}."
        else:
            yield (
                f"More are left behind in {len(more)} hours, and most of all in {hour}:"
                f" {share:.1%} instead of {old_share:.1%}."
            )


def _time(minutes: float) -> str:
    return short_clock(minutes % DAY_MIN)
