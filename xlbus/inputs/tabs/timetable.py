"""The Timetable tab."""

from functools import partial
from itertools import takewhile

from xlbus.inputs.cells import phrases
from xlbus.inputs.cells.names import squashed
from xlbus.inputs.grid import Grid
from xlbus.inputs.layout.asides import drop_text
from xlbus.inputs.layout.headers import find_header
from xlbus.inputs.layout.periods import after_midnight
from xlbus.inputs.layout.sheets import Context, Sheet
from xlbus.inputs.tables import TABLES
from xlbus.model import limits
from xlbus.model.clock import DAY_MIN, short_clock
from xlbus.model.words import counted

_TABLE = TABLES["timetable"]


def read_timetable(grid: Grid, context: Context) -> list[float]:
    """The departures, in order."""
    is_ours = squashed(grid.name).removesuffix("csv") == _TABLE.key
    if not is_ours and find_header(grid, _TABLE) is None:
        context.findings.warn(
            grid.name, "has no Departure column, so it is not used as a timetable."
        )
        return []
    sheet = Sheet.open(grid, _TABLE, context)
    if sheet is None:
        return []
    _drop_footnotes(sheet)
    if len(sheet.rows) > limits.TRIPS:
        cause = f"found {len(sheet.rows):,} departures; the limit is {limits.TRIPS:,} trips a day."
        sheet.error(sheet.rows[limits.TRIPS], "departure", cause)
        return []
    typed = sheet.column("departure")
    if sheet.failed:
        return []
    place = partial(sheet.place, "departure")
    late = after_midnight([(time, time) for time in typed], place, context.findings)
    times = [time + DAY_MIN * ((time, time) in late) for time in typed]
    if steps_back := [i for i in range(1, len(times)) if times[i] < times[i - 1]]:
        earlier, later = (short_clock(times[steps_back[0] - back]) for back in (0, 1))
        text = f"{earlier} is listed after {later}. The departures were sorted, as one day's."
        context.findings.warn(place(steps_back[0]), text)
    if twins := len(times) - len(set(times)):
        text = f"a time that is repeated sends one more bus ({counted(twins, 'time')} in all)."
        context.findings.warn(grid.name, text)
    return sorted(times)


def _drop_footnotes(sheet: Sheet) -> None:
    def is_aside(row: int) -> bool:
        cell, before = sheet.cell(row, "departure"), sheet.header.columns["departure"]
        is_labelled = any(map(phrases.is_total, sheet.grid.rows[row][:before]))
        return is_labelled or phrases.is_note(cell) or phrases.mentions_total(cell)

    sheet.drop(set(filter(is_aside, sheet.rows)))
    last = takewhile(lambda row: phrases.is_prose(sheet.cell(row, "departure")), sheet.rows[::-1])
    drop_text(sheet, list(last))
