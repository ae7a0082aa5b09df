"""One table of an export as text, with its columns under our names."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import polars as pl

from xlbus.fitting.exports import feeds, headings, values
from xlbus.fitting.routes import OWN
from xlbus.inputs.cells.phrases import mentions_total
from xlbus.inputs.cells.roles import Role, role_of
from xlbus.inputs.cells.vocabulary import field_of, ideas_of
from xlbus.inputs.layout.selection import Condition
from xlbus.model.errors import InputError, Problem
from xlbus.visits.ordering import COLUMNS, COUNTS, TIMES
from xlbus.visits.tables import IS_TOO_LONG, ROW, Table

_SAMPLE_ROWS = 1000
_MOST_LABELS = 200  # in a column that might hold the route
_TRIP_FIELDS = "trip", "scheduled_trip", "trip_start", "block", "vehicle"


@dataclass
class Export:
    """A table that may hold stop visits. `given` names the headings that the planner chose."""

    table: Table
    given: Mapping[str, str]
    blank: Collection[str] = ()  # the headings under which there is nothing

    @cached_property
    def columns(self) -> headings.Columns:
        usable = [name for name in self.table.headings if name and name not in self.blank]
        found = headings.recognised(usable, self.given)
        if set(COUNTS) <= set(headings.missing(found)) and self._side:
            totals = [name for name in usable if not ideas_of(name)]
            counts = [name for name in totals if values.numbers(self._sample[name]).count()]
            found |= dict.fromkeys(COUNTS, counts) if len(counts) == 1 else {}
        if "route" not in found:
            routes = [name for name in usable if role_of(name) is Role.ROUTE]
            found |= {"route": routes} if len(routes) == 1 and routes not in found.values() else {}
        return found

    @cached_property
    def lacking(self) -> list[str]:
        """The columns that are missing. A timestamp will do for a date."""
        lacking = headings.missing(self.columns)
        time = self.columns.get("departed") or self.columns.get("arrived")
        if "date" in lacking and time:
            dates = values.Calendar().times(self._sample[time[0]], is_real=False)["date"]
            return [field for field in lacking if field != "date" or not dates.count()]
        return lacking

    @property
    def shown(self) -> headings.Columns:
        """The columns that a planner would want to check."""
        columns = self.columns
        doors = {field: columns.get(f"door_{field}", []) for field in COUNTS}
        parts = {"date": [columns[part][0] for part in ("year", "month", "day") if part in columns]}
        fields = "date", "route", "direction", "trip", "station", *TIMES[:3], *COUNTS
        shown = {field: (doors | parts | columns).get(field) for field in fields}
        return {field: names for field, names in shown.items() if names}

    def texts(self, conditions: Sequence[Condition]) -> pl.DataFrame:
        """The rows of data. Other columns that may matter stand under OWN and their heading."""
        found = self.table.headings
        asked = {found[index] for each in conditions for index in each.columns(found)}
        asked -= {name for name in self.columns.get("route", ()) if role_of(name) is Role.ROUTE}
        status = [name for name in feeds.STATUS_COLUMNS if name in found]
        labels = self._labels()
        cells, columns = self._read({*asked, *status, *labels})
        kept = asked | {name for name in labels if cells[name].n_unique() <= _MOST_LABELS}
        is_blank = pl.all_horizontal(pl.col(pl.String).is_null())
        is_header = pl.all_horizontal(
            pl.col(name).eq_missing(name) for name, *_ in columns.values()
        )
        return cells.filter(~is_blank, ~is_header, ~_is_total(cells, columns)).select(
            *(pl.col(name).alias(OWN + name) for name in dict.fromkeys(found) if name in kept),
            **self._under_our_names(cells, columns),
            row=ROW,
            is_too_long=pl.col(IS_TOO_LONG) & (pl.col(IS_TOO_LONG).mean() < 0.5),
            not_run=feeds.is_not_run(status),
        )

    def _read(self, others: set[str]) -> tuple[pl.DataFrame, headings.Columns]:
        """The cells, and the columns that were read. One that is blank gives way to another."""
        doors = {field: names for field, names in self.columns.items() if "door_" in field}
        columns = {field: names for field, names in self.columns.items() if field not in doors}
        wanted = others.union(
            *columns.values(), [self._side] if self._has_one_count and self._side else ()
        )
        # The doors are most of an export, and are needed only where a stop has no total.
        cells = self.table.read(wanted) if columns.keys() >= set(COUNTS) else None
        if cells is None or (doors and any(cells[columns[f][0]].has_nulls() for f in COUNTS)):
            cells, columns = self.table.read(wanted.union(*doors.values())), columns | doors
        needed = (name for field in ("station", *TIMES[:2]) for name in columns.get(field, ()))
        self.blank = {*self.blank, *(name for name in needed if not cells[name].count())}
        other = Export(self.table, self.given, self.blank)
        if not other.lacking and other.columns != self.columns:
            self.columns = other.columns
            return self._read(others)
        return cells, columns

    def _under_our_names(
        self, cells: pl.DataFrame, columns: headings.Columns
    ) -> dict[str, pl.Expr]:
        texts = {field: pl.col(names[0]) for field, names in columns.items()}
        if "date" not in texts and texts.keys() >= {"year", "month", "day"}:
            year = texts["year"].str.replace(r"^(\d\d)$", "20${1}")
            texts["date"] = pl.concat_str(year, texts["month"], texts["day"], separator="-")
        for field in (field for field in TIMES if columns.get(field, [])[1:]):
            joined = pl.concat_str(pl.col(columns[field]).str.zfill(2), separator=":")
            texts[field] = (
                pl.when(texts[field].str.len_chars() > 2).then(texts[field]).otherwise(joined)
            )
        for field in COUNTS:
            texts[field] = pl.coalesce(
                _sum(columns[n]) for n in (field, f"door_{field}") if n in columns
            )
        if self._has_one_count:
            texts |= self._by_side(cells, texts["boardings"])
        if columns.get("station_name") == columns["station"]:
            del texts["station_name"]
        return {field: text for field, text in texts.items() if field in (*COLUMNS, "door")}

    def _by_side(self, cells: pl.DataFrame, count: pl.Expr) -> dict[str, pl.Expr]:
        """The two counts, where they share a column and each has rows of its own."""
        if not self._side:
            cause = (
                f'found "{self.columns["boardings"][0]}" given for both boardings and alightings;'
                " expected a column for each, or another column that says On or Off in each row."
            )
            raise InputError([Problem(cause, self.table.name)])
        side = pl.col(self._side)
        ons = [word for word in cells[self._side].drop_nulls().unique() if _side_of(word) == "on"]
        return {
            field: pl.when(side.is_in(ons) == is_on)
            .then(count)
            .when(count.is_not_null())
            .then(pl.lit("0"))
            for field, is_on in zip(COUNTS, (True, False), strict=True)
        }

    @property
    def _has_one_count(self) -> bool:
        return self.columns.get("boardings", []) == self.columns.get("alightings")

    @cached_property
    def _sample(self) -> pl.DataFrame:
        return self.table.read(filter(None, self.table.headings), _SAMPLE_ROWS)

    @cached_property
    def _side(self) -> str | None:
        """The column that says On or Off."""
        words = self._sample.select(pl.col(pl.String))
        sides = (c for c in words if {*map(_side_of, c.drop_nulls().unique())} == {"on", "off"})
        return next((c.name for c in sides if field_of(c.name) != "direction"), None)

    def _labels(self) -> list[str]:
        """The unused columns that seldom change within a trip: a route's, or a weekday's."""
        used = set(chain(*self.columns.values()))
        trip = next(self.columns[field][0] for field in _TRIP_FIELDS if field in self.columns)
        sample = self._sample.sort(trip, maintain_order=True)
        return [
            column.name
            for column in sample.select(pl.col(pl.String))
            if (column.name not in used or [column.name] == self.columns.get("day"))
            and field_of(column.name) not in ("direction", *COUNTS)
            and column.rle().len() <= sample.height / 2
        ]


def _side_of(word: str) -> str:
    return " ".join(ideas_of(word)) or {"b": "on", "a": "off"}.get(word.lower(), "")


def _is_total(cells: pl.DataFrame, columns: headings.Columns) -> pl.Expr:
    """Whether a row has no time, and calls itself a total in any column."""
    times = [columns[field][0] for field in TIMES[:2] if field in columns]
    is_untimed = pl.all_horizontal(~pl.col(times).str.contains(r"\d").fill_null(False))
    untimed = cells.filter(is_untimed).select(pl.col(pl.String))
    stations = cells.filter(~is_untimed)[columns["station"][0]].unique()
    texts = {text for column in untimed for text in column.drop_nulls().unique()}
    totals = [text for text in texts - set(stations) if mentions_total(text)]
    return is_untimed & pl.any_horizontal(pl.col(pl.String).is_in(totals)).fill_null(False)


def _sum(names: Sequence[str]) -> pl.Expr:
    """Several doors' counts as the text of one, or else the first that is no number."""
    if len(names) == 1:
        return pl.col(names[0])
    figures = [values.number(pl.col(name)) for name in names]
    unread = (
        pl.when(figure.is_null()).then(name) for name, figure in zip(names, figures, strict=True)
    )
    total = pl.when(pl.coalesce(figures).is_not_null()).then(pl.sum_horizontal(figures))
    return pl.coalesce(*unread, total.cast(pl.String))
