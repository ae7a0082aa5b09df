"""The setting `Use rows where`, such as `Direction=0; Day type=Sat,Sun`."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import chain
from typing import TYPE_CHECKING, TypeVar

from xlbus.inputs.cells.dates import is_date, read_dates
from xlbus.inputs.cells.days import Days, days_named
from xlbus.inputs.cells.names import short_forms, squashed, suggestion, trimmed
from xlbus.inputs.cells.phrases import mentions_total
from xlbus.inputs.cells.roles import GROUPING, Role, role_of
from xlbus.inputs.cells.vocabulary import field_of
from xlbus.inputs.findings import CellError, Findings, quoted
from xlbus.inputs.grid import is_blank
from xlbus.model.errors import Problem
from xlbus.model.words import counted

if TYPE_CHECKING:
    from xlbus.inputs.layout.sheets import Sheet

T = TypeVar("T")

_EXPECTED = "a heading and its values, such as Direction=0; Day type=Sat,Sun"


@dataclass(frozen=True)
class Condition:
    """Keeps the rows that have one of `values` under `heading`."""

    heading: str
    values: tuple[str, ...]

    def __str__(self) -> str:
        quoted = (f'"{value}"' if re.search("[,;]", value) else value for value in self.values)
        return f"{self.heading}={','.join(quoted)}"

    @property
    def dates(self) -> Collection[date]:
        """The dates that it names, as values or as the ends of ranges."""
        ends = (end for value in self.values for end in _ends(value))
        return read_dates(filter(is_date, ends)).of.values()

    def is_about(self, heading: str) -> bool:
        return squashed(heading) == squashed(self.heading)

    def columns(self, headings: Sequence[str]) -> list[int]:
        """The columns that it may mean: its own, then synonyms, and for a day type the dates."""
        role, field = role_of(self.heading), field_of(self.heading)
        tests: list[Callable[[str], object]] = [
            self.is_about,
            lambda heading: role_of(heading) is role in GROUPING,
            lambda heading: field and field_of(heading) == field,
            lambda heading: role is Role.DAY_TYPE and role_of(heading) is Role.DATE,
        ]
        found = (index for test in tests for index, name in enumerate(headings) if test(name))
        return list(dict.fromkeys(found))

    def column(self, headings: Sequence[str], cells_at: Callable[[int], Iterable[T]]) -> int | None:
        """The first of its columns in which it picks a row, or else the one with its heading."""
        columns = self.columns(headings)
        picking = (index for index in columns if any(self.matches(cells_at(index)).values()))
        return next(chain(picking, (i for i in columns if self.is_about(headings[i]))), None)

    def matches(self, cells: Iterable[T]) -> dict[str, set[T]]:
        """For each of the values, the cells of a column that it picks, which may be none."""
        labels = {cell: label(cell) for cell in set(cells)}
        picks = {value: _picked(value, set(labels.values())) for value in self.values}
        return {value: {c for c in labels if labels[c] in own} for value, own in picks.items()}


def _picked(value: str, labels: set[str]) -> set[str]:
    """The labels that spell a value. Failing those, the days or dates that fall within it.

    Failing those too, `7` picks `7-Culver Boulevard`.
    """
    if spelled := {text for text in labels if text.casefold() == value.casefold()}:
        return spelled
    days = Days(range(8)) if squashed(value) in ("all", "todos") else days_named(value)
    if days:
        dated = {text for text, day in read_dates(labels).of.items() if day.weekday() in days}
        return dated | {text for text in labels if Days() < days_named(text) <= days}
    if all(map(is_date, ends := _ends(value))):
        dates = read_dates(labels).of
        asked = read_dates(ends, wanted=set(dates.values())).of
        if asked.keys() == set(ends):
            return {text for text, day in dates.items() if asked[ends[0]] <= day <= asked[ends[-1]]}
    return {text for text in labels if short_forms(value)[0] in short_forms(text)}


def _ends(value: str) -> list[str]:
    return [end.strip() for end in re.split(r"\.\.| to | a |–", value)]


class Selection:
    """Picks the rows of each tab, and keeps track of the conditions that have found no use."""

    def __init__(self, conditions: Sequence[Condition] = ()) -> None:
        self.conditions = conditions
        self._headings: set[str] = set()
        self._found: dict[Condition, set[str]] = {}  # the values that have picked a row

    def column(self, condition: Condition, sheet: "Sheet") -> int | None:
        """The sheet's column that a condition is about. Timestamps count as dates."""
        headings = [sheet.heading(index) for index in range(len(sheet.header.cells))]
        self._headings.update(headings)
        first = sheet.grid.rows[sheet.rows[0]] if sheet.rows else ()
        for index, cell in enumerate(first[: len(headings)]):
            if is_date(label(cell)) and not condition.is_about(headings[index]):
                headings[index] = "Service date"
        return condition.column(headings, sheet.cells_at)

    def apply(self, sheet: "Sheet") -> bool:
        """Drops the rows that are not picked. False, with the cause reported, if none are left."""
        columns = {condition: self.column(condition, sheet) for condition in self.conditions}
        for condition, index in columns.items():
            if index is not None and not self._pick(sheet, condition, index):
                return False
        return True

    def check(self, findings: Findings) -> None:
        """Reports the headings and values that no tab has, which may be misspelt."""
        for condition in self.conditions:
            if condition not in self._found:
                advice = suggestion(condition.heading, {text: text for text in self._headings})
                error = CellError(condition.heading, "the heading of a column in some tab", advice)
                findings.error(Problem(str(error), "Use rows where"))
            elif absent := [v for v in condition.values if v not in self._found[condition]]:
                text = f'no row has {quoted(absent)} under "{condition.heading}".'
                findings.warn("Use rows where", text)

    def _pick(self, sheet: "Sheet", condition: Condition, index: int) -> bool:
        cells, table = sheet.cells_at(index), sheet.header.table
        matches = condition.matches(cells)
        self._found.setdefault(condition, set()).update(filter(matches.get, matches))
        sheet.explained.add(index)
        sheet.picked[index] = condition
        blanks, picked = set(filter(is_blank, set(cells))), set().union(*matches.values())
        if not (values := [value for value in dict.fromkeys(sheet.labels_at(index)) if value]):
            return True
        if table.key not in ("demand", "counts", "timetable"):
            picked |= blanks  # a station, travel time or standard with no label holds for all
        if not picked:
            cause = f"found no row with {condition}, which Use rows where asks for; the column has"
            if table.is_extra or table.key == "timetable":
                sheet.warn(index, f"{cause} {quoted(values)}. The tab is not used.")
            else:
                sheet.error(sheet.header.row, index, f"{cause} {quoted(values)}.")
            return False
        left_out = {
            r: cell for r, cell in zip(sheet.rows, cells, strict=True) if cell not in picked
        }
        if unlabelled := [row for row, cell in left_out.items() if cell in blanks]:
            asides = set(sheet.rows_with(lambda cell: is_blank(cell) or mentions_total(cell)))
            if lost := [row for row in unlabelled if row not in asides]:
                text = f'left out {counted(len(lost), "row")} with no "{sheet.heading(index)}".'
                sheet.findings.warn(sheet.grid.place(lost[0], index), text)
        sheet.drop(left_out)
        return True


def parse_selection(text: str | None) -> list[Condition]:
    """The conditions that a row must all meet. Raises CellError."""
    conditions = []
    for part in _split(text or "", ";\n"):
        heading, _, listed = part.partition("=")
        values = tuple(trimmed(value.strip('"“”')) for value in _split(listed, ","))
        if not (squashed(heading) and values):
            raise CellError(part, _EXPECTED)
        if any("=" in value for value in values):
            raise CellError(part, _EXPECTED, " Put a semicolon between two conditions.")
        conditions.append(Condition(trimmed(heading.strip('"“” ')), values))
    return conditions


def label(cell: object) -> str:
    """A cell as it would be typed in a condition: `7` for 7.0, `2025-03-10` for a date."""
    if isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else trimmed(str(cell))


def _split(text: str, marks: str) -> list[str]:
    """The parts between the marks that stand outside quotes."""
    parts = re.findall(rf'(?:["“][^"”]*["”]|[^{marks}])+', text)
    return [part.strip() for part in parts if part.strip()]
