"""Where a plan is weakest and what holds its trips up, in sentences."""

from collections.abc import Iterator

import numpy as np

from xlbus.model.arrays import ratio
from xlbus.model.clock import period_text
from xlbus.model.words import counted, percent
from xlbus.report.day_grid import DayGrid
from xlbus.study.result import Study

_BINDINGS_SHOWN = 4


def worst(study: Study) -> Iterator[str]:
    grid, names, calls = (
        DayGrid.of(study),
        study.line.route.names,
        study.outcome.directions[0].calls,
    )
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
    missed, late = grid.missed.sum(axis=0), calls.missed[-1].sum()
    period = int(missed.argmax())
    if late > missed[period]:
        yield f"Worst time: after the last bus, when {counted(late, 'rider')} a day find none."
    else:
        yield (
            f"Worst time: {_when(grid, period)}, with {counted(missed[period], 'rider')} a day"
            f" missed ({percent(missed[period] / grid.arrivals[:, period].sum())}), most of all at"
            f" {names[grid.missed[:, period].argmax()]}."
        )


def binding(study: Study) -> Iterator[str]:
    grid, plan, longest = DayGrid.of(study), study.plan, study.line.settings.max_headway_min
    if longest and study.floor_trips:
        yield (
            f"The max headway of {longest:g} min alone takes {study.floor_trips} of the"
            f" {counted(plan.trips, 'trip')}."
        )
    # A period with a single bus in it says little of the route.
    usual = np.median(grid.places[grid.places > 0])
    factors = np.where(grid.places >= usual / 2, ratio(grid.load, grid.places), 0)
    segment, period = map(int, np.unravel_index(factors.argmax(), factors.shape))
    yield (
        f"Buses are fullest {_segment(study, segment)}, {_when(grid, period)}:"
        f" {factors.max():.0%} of capacity."
    )
    found = next((own for each in study.comparison for own in each.plan.bindings[:1] if own), ())
    if found:
        yield "\n".join(
            [
                "The loads that most call for trips in the linear program (riano), by share:",
                *(
                    f"•  {each.share:.0%} {_segment(study, each.segment)},"
                    f" {period_text(each.start, each.end)}"
                    for each in found[:_BINDINGS_SHOWN]
                ),
            ]
        )


def _when(grid: DayGrid, period: int) -> str:
    return period_text(grid.starts[period], grid.starts[period] + grid.length_min)


def _segment(study: Study, segment: int) -> str:
    names = study.line.route.names
    return f"from {names[segment]} to {names[segment + 1]}"
