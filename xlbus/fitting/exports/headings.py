"""Which column of an export is which."""

from collections.abc import Iterator, Mapping, Sequence

from xlbus.inputs.cells.names import squashed, suggestion
from xlbus.inputs.cells.vocabulary import FORMS, field_of, headings_for, ideas_of
from xlbus.model.errors import InputError, Problem, require
from xlbus.visits.ordering import COUNTS, TIMES

_FIELDS = [field for field in FORMS if field not in ("week", "day_type", "pattern", "other_id")]
_NAMED = [field for field in _FIELDS if not field.startswith("door_")]
# What an export must have, and the other columns that will do for it.
_NEEDED = {
    "date": [{"year", "month", "day"}],
    "trip": [{"scheduled_trip"}, {"trip_start"}, {"block"}, {"vehicle"}],
    "station": [],
    "departed": [{"arrived"}],
    "boardings": [{"door_boardings"}],
    "alightings": [{"door_alightings"}],
}

# The headings under each of our names. Several are doors, or a time's hour, minute and second.
Columns = dict[str, list[str]]


def recognised(headings: Sequence[str], given: Mapping[str, str]) -> Columns:
    """The columns that these headings hold. `given` names the headings that the planner chose."""
    found: Columns = {}
    for field in _FIELDS:
        if matches := headings_for(field, headings):
            found[field] = matches if field.startswith("door_") else matches[:1]
    for field, parts in _split_times(headings):
        if found.get(field, parts)[0] == parts[0]:
            found[field] = parts
    if "date" not in found and "month" not in found and "day" in found:
        found["date"] = found["day"]
    # Beside a time that is called actual, one that is not is as likely to be the schedule's.
    real = [field for field in ("departed", "arrived") if field in found]
    actual = [field for field in real if "actual" in ideas_of(found[field][0])]
    for field in set(real) - set(actual) if actual else ():
        del found[field]
    chosen = {field: _chosen(field, heading, headings) for field, heading in given.items()}
    chosen = {field: names for field, names in chosen.items() if names}
    if chosen.keys() & {"departed", "arrived"}:  # or a guess might overrule the planner's choice
        found = {field: names for field, names in found.items() if field not in real}
    return {field: names for field, names in found.items() if names not in chosen.values()} | chosen


def _split_times(headings: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    """Each time that has columns such as HR, MIN and SEC, with their headings."""
    by_ideas = {ideas_of(heading): heading for heading in headings}
    for ideas, minute in by_ideas.items():
        rest = ideas - {"minute"}
        hour = by_ideas.get(rest | {"hour"}) or by_ideas.get(rest | {"time"})
        if "minute" in ideas and hour and (field := field_of(" ".join({*rest, "time"}))) in TIMES:
            yield str(field), list(filter(None, [hour, minute, by_ideas.get(rest | {"second"})]))


def missing(columns: Columns) -> list[str]:
    """The columns that are needed, and that nothing stands in for."""
    return [
        field
        for field, others in _NEEDED.items()
        if field not in columns and not any(columns.keys() >= other for other in others)
    ]


def checked_names(given: Mapping[str, str]) -> dict[str, str]:
    """The planner's choices of heading, under our own spelling of each column's name."""
    names = {squashed(field): field for field in _NAMED}
    for name in given:
        expected = f"expected one of {', '.join(_NAMED)}."
        require(squashed(name) in names, f'--column: found "{name}"; {expected}')
    return {names[squashed(name)]: heading for name, heading in given.items()}


def require_columns(
    place: str, headings: Sequence[str], lacking: Sequence[str], given: Mapping[str, str]
) -> None:
    """Refuse a table that lacks columns, or a heading that the planner named."""
    found = f"The headings found are: {', '.join(filter(None, headings)) or 'none'}."
    for field, heading in given.items():
        if not _chosen(field, heading, headings):
            hint = suggestion(heading, {name: name for name in headings})
            cause = f'found no column "{heading}", which was given for {field}.{hint} {found}'
            raise InputError([Problem(cause, place)])
    if lacking:
        options = " ".join(f'--column "{field}=HEADING"' for field in lacking)
        cause = (
            f"found no column for {', '.join(lacking)}; expected a row for each bus at each stop,"
            f" with {', '.join(_NEEDED)}. {found} If it is there under another heading, name it"
            f" with {options}."
        )
        raise InputError([Problem(cause, place)])


def _chosen(field: str, text: str, headings: Sequence[str]) -> list[str]:
    """The heading that the planner means, or the several that + joins."""
    known = {squashed(name): name for name in headings} | {name: name for name in headings}
    for parts in [text], text.split("+") if field in COUNTS + TIMES else [text]:
        names = [known.get(part) or known.get(squashed(part), "") for part in parts]
        if all(names):
            return names
    return []
