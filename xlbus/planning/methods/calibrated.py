"""The best timetable that meets the service level in simulation, by `Minimise`."""

from collections.abc import Sequence
from dataclasses import replace

from xlbus.model.line import Line
from xlbus.model.timetable import FULL
from xlbus.planning.plans import Plan
from xlbus.planning.search.budget import Budget
from xlbus.planning.search.short_turns import short_patterns
from xlbus.planning.search.solve import Search


def calibrated(line: Line, trips: Sequence[int] = ()) -> Plan:
    """The search's plan, with short turns only where they help.

    `trips` fixes each direction's, for a rival, which needs neither short turns nor validation.
    """
    search = Search(line, Budget.of(line, trips))
    best = plain = search.best(validate=not trips)
    if trips or not line.has_turnbacks:
        return plain
    if any(short := short_patterns(line)):
        search.offer(short)
        best = search.best()
    if best.failed_validation and not (plain.failed_validation or plain.out_of_reach):
        best = plain
    has_short_turns = any(pattern.name != FULL for pattern in best.timetable.patterns)
    return replace(best, without_short_turns=plain if has_short_turns else best)
