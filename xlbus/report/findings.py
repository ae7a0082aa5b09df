"""Where a plan is weakest and what holds its trips up, in sentences."""

from collections.abc import Iterator

import numpy as np

from xlbus.model.arrays import ratio
from xlbus.model.clock import period_text
from xlbus.model.words import counted, percent
from xlbus.report.day_grid import DayGrid
from xlbus.report.directions import DirectionStudy
from xlbus.study.result import Study

_BINDINGS_SHOWN = 4
_AT_THE_LIMIT = 0.9  # of a max headway: whole trips and rounding keep gaps a little under it


def worst(own: DirectionStudy) -> Iterator[str]:
    """Where and when most riders are missed, in a direction that has trips."""
    names, calls = own.direction.route.names, own.outcome.calls
    if not calls.missed.any():
        yield "No rider missed a bus on any simulated day."
        return
    riders = calls.arrivals.sum(axis=0)
    shares = ratio(calls.missed.sum(axis=0), riders)
    station = int(shares.argmax())
    yield (
        f"Highest share missed: {names[station]}, with {percent(shares[station])} of its"
        f" {counted(riders[station], 'rider')} a day."
    )
    if (late := calls.missed[-1].sum()) > calls.missed.sum() / 2:
        yield f"Worst time: after the last bus, when {counted(late, 'rider')} a day find none."
    elif hours := [(hour.missed.mean, hour) for hour in own.outcome.hours if hour.missed]:
        share, hour = max(hours)
        yield f"Worst hour: {period_text(hour.start, hour.end)}, with {percent(share)} missed."


def max_headway(study: Study) -> Iterator[str]:
    """The trips that the route would need with no riders at all."""
    longest = study.line.settings.max_headway_min
    limit = f"The max headway of {longest:g} min alone takes" if longest else None
    if any(direction.standards for direction in study.line.directions):
        limit = "The max headways, with Standards, alone take"
    if limit and study.floor_trips:
        yield f"{limit} {study.floor_trips:,} of the {counted(study.plan.trips, 'trip')}."


def binding(own: DirectionStudy) -> Iterator[str]:
    """What sets the trips of a direction that has some."""
    yield from _standards(own)
    yield _fullest(own)


def _standards(own: DirectionStudy) -> Iterator[str]:
    """For each band of Standards, the usual gap between the full trips in it."""
    full, lines = own.trips.departures[own.rows_by_pattern.get(own.direction.full, [])], []
    for start, end, limit in own.direction.standards:
        inside = np.minimum(full[1:], end) - np.maximum(full[:-1], start)
        if (inside > 0).any():
            usual = np.median(np.diff(full)[inside > 0])
            binds = ", so it binds" if _AT_THE_LIMIT * limit <= usual <= limit + 1e-6 else ""
            lines.append(
                f"•  {period_text(start, end)}, at most {limit:g} min: full trips usually leave"
                f" {round(usual, 1):g} min apart{binds}"
            )
    if lines:
        yield "\n".join(["The max headways of Standards:", *lines])


def _fullest(own: DirectionStudy) -> str:
    grid = DayGrid.of(own)
    # A period with a single bus in it says little of the route.
    usual = np.median(grid.places[grid.places > 0])
    factors = np.where(grid.places >= usual / 2, ratio(grid.load, grid.places), 0)
    segment, period = map(int, np.unravel_index(factors.argmax(), factors.shape))
    return (
        f"Buses are fullest {_segment(own, segment)}, {_when(grid, period)}:"
        f" {factors.max():.0%} of capacity."
    )


def binding_loads(study: Study, own: DirectionStudy) -> Iterator[str]:
    solved = (each.plan.bindings[own.number] for each in study.comparison if each.plan.bindings)
    if found := next(filter(None, solved), ()):
        yield "\n".join(
            [
                "The loads that most call for trips in the linear program (riano), by share:",
                *(
                    f"•  {each.share:.0%} {_segment(own, each.segment)},"
                    f" {period_text(each.start, each.end)}"
                    for each in found[:_BINDINGS_SHOWN]
                ),
            ]
        )


def _when(grid: DayGrid, period: int) -> str:
    return period_text(grid.starts[period], grid.starts[period] + grid.length_min)


def _segment(own: DirectionStudy, segment: int) -> str:
    names = own.direction.route.names
    return f"from {names[segment]} to {names[segment + 1]}"
