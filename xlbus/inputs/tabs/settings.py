"""The Settings tab, and the overrides that replace its cells."""

import re
from collections.abc import Callable, Iterable
from datetime import timedelta
from typing import Any

from xlbus.inputs.cells import phrases
from xlbus.inputs.cells.names import nearest, spellings, squashed, suggestion
from xlbus.inputs.cells.numbers import Clues
from xlbus.inputs.cells.times import are_day_fractions, named_periods
from xlbus.inputs.cells.units import TIME, Unit, split_unit
from xlbus.inputs.cells.values import Values
from xlbus.inputs.findings import CellError, Findings
from xlbus.inputs.grid import Cell, CsvGrid, Grid, is_blank
from xlbus.inputs.layout.context import Context
from xlbus.inputs.layout.selection import parse_selection
from xlbus.inputs.layout.sheets import Sheet
from xlbus.inputs.tables import TABLES
from xlbus.model.errors import Problem
from xlbus.model.kinds import Number
from xlbus.model.settings import Settings
from xlbus.model.settings_tab import SettingsTab
from xlbus.planning.methods import METHOD_CHOICE

_UNSET = {"none", "nolimit", "unlimited", "ninguno", "ninguna", "sinlimite"}
_BLANK = object()
_PARSERS: dict[str, Callable[[str], object]] = {
    "use_rows_where": parse_selection,
    "periods": named_periods,
}


class SettingNames:
    """The names by which a class of settings may be typed."""

    def __init__(self, tab: type[SettingsTab]) -> None:
        self.table, defaults = tab.table(), tab.defaults()
        self.keys = {
            spelling: key
            for key, setting in self.table.items()
            for spelling in spellings(setting.name, *setting.aliases, key)
        }
        self.names = {spelling: self.table[key].name for spelling, key in self.keys.items()}
        self.required = [k for k, s in self.table.items() if defaults[k] is None and not s.unset]
        # The settings that are lengths of time, by their names with no unit.
        self.durations = {
            split_unit(name, TIME)[0]: key
            for key, setting in self.table.items()
            for name in (setting.name, *setting.aliases)
            if setting.name.endswith(("(min)", "(s)"))
        }


_OF_A_ROUTE = SettingNames(Settings)


def read_settings(
    grid: Grid | None,
    overrides: Iterable[tuple[str, str]],
    context: Context,
    known: SettingNames = _OF_A_ROUTE,
) -> dict[str, Any]:
    """The settings that were given, by their field of Settings. One in error is None."""
    given = _overridden(known, overrides, context.findings)
    sheet = grid and Sheet.open(grid, TABLES["settings"], context)
    if sheet:
        given = _read_rows(known, sheet, set(given)) | given
    given = {key: value for key, value in given.items() if value is not _BLANK}
    if sheet and not sheet.failed & _unnamed(known, sheet):
        for key in set(known.required) - given.keys():
            cause = f"found no {known.table[key].name}; expected {known.table[key].kind.expected}."
            rows = (row for row in sheet.rows if _key_in(known, sheet.cell(row, "setting")) == key)
            sheet.error(next(rows, sheet.header.row), "value", cause)
    return given


def check_overrides(overrides: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """The overrides by their field of Settings. Raises InputError for any that is wrong."""
    findings = Findings()
    given = _overridden(_OF_A_ROUTE, overrides, findings)
    findings.raise_errors()
    return {key: value for key, value in given.items() if value is not _BLANK}


def asks_for_plan(overrides: Iterable[tuple[str, str]]) -> bool:
    """Whether some overrides give Method or Trips, under any of their names."""
    return not check_overrides(overrides).keys().isdisjoint({"method", "trips"})


def is_complete(given: dict[str, Any]) -> bool:
    return given.keys() >= set(_OF_A_ROUTE.required)


def _unnamed(known: SettingNames, sheet: Sheet) -> set[int]:
    """The rows in error that may have been meant for a required setting."""
    required = {spelling: key for spelling, key in known.keys.items() if key in known.required}
    names = ((row, sheet.cell(row, "setting")) for row in sheet.failed)
    return {row for row, name in names if nearest(str(name), required)}


def _overridden(
    known: SettingNames, overrides: Iterable[tuple[str, str]], findings: Findings
) -> dict[str, Any]:
    values = Values(CsvGrid("", ()), Clues())  # typed, as in a plain CSV file, with decimal points
    given: dict[str, Any] = {}
    for name, text in overrides:
        try:
            key = _key(known, name)
            given[key] = None
            given[key] = _value(known, name, text, values)
        except CellError as error:
            findings.error(Problem(str(error), f"{name}={text}"))
    return given


def _read_rows(known: SettingNames, sheet: Sheet, overridden: set[str]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    for row in sheet.rows:
        name, cell = sheet.cell(row, "setting"), sheet.cell(row, "value")
        column = "setting"
        try:
            if (is_blank(cell) and _is_heading(known, name)) or (
                key := _key(known, name)
            ) in overridden:
                continue
            column = "value"
            earlier = given.get(key, _BLANK)
            given[key] = None
            value = _value(known, name, cell, sheet.values)
            if _BLANK not in (earlier, value) and earlier != value:
                expected = f"one value for {known.table[key].name}, which is also set above"
                raise CellError(cell, expected)
            given[key] = earlier if value is _BLANK else value
        except CellError as error:
            sheet.error(row, column, error)
    return given


def _is_heading(known: SettingNames, name: Cell) -> bool:
    """Whether a name is a mere heading such as Advanced, with no value beside it or in it."""
    if not isinstance(name, str) or _key_in(known, name):
        return False
    has_value = any(letter.isdigit() or letter in "=:" for letter in name.rstrip(": "))
    return phrases.is_note(name) or not (has_value or nearest(name, known.names, likeness=0.85))


def _key_in(known: SettingNames, name: Cell) -> str | None:
    if not isinstance(name, str):
        return None
    bare, unit = split_unit(name, TIME)
    return (known.durations.get(bare) if unit else None) or known.keys.get(squashed(name))


def _key(known: SettingNames, name: Cell) -> str:
    if key := _key_in(known, name):
        return key
    advice = suggestion(str(name or ""), known.names)
    if unit := split_unit(str(name), TIME)[1]:  # the name that is offered keeps the unit
        advice = re.sub(r"\((min|s)\)", unit.suffix, advice)
    raise CellError(name, "the name of a setting", advice)


def _value(known: SettingNames, name: Cell, cell: Cell, values: Values) -> Any:
    setting = known.table[key := _key(known, name)]
    if is_blank(cell):
        return _BLANK
    unset = {*_UNSET, squashed(setting.unset)} if setting.unset else ()
    if isinstance(cell, str) and squashed(cell) in unset:
        return None
    if setting.name.endswith("(min)") and isinstance(cell, float) and are_day_fractions([cell]):
        cell = timedelta(days=cell)  # to be refused, as it is in a saved file
    try:
        typed, own = (split_unit(str(text), TIME)[1] for text in (name, setting.name))
        if typed and own and typed != own and isinstance(setting.kind, Number):
            return values.converted(cell, setting.kind, Unit(typed.suffix, typed.size / own.size))
        value = values.of(cell, METHOD_CHOICE if key == "method" else setting.kind, setting.name)
        if key in _PARSERS:
            _PARSERS[key](value)
        return value
    except CellError as error:
        error.args = (f"for {setting.name}, {error}",)
        raise
