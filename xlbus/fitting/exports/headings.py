"""Which column of an export is which, by the ideas that its heading stands for."""

from collections.abc import Mapping, Sequence

from xlbus.fitting.exports.vocabulary import ideas_of
from xlbus.inputs.cells.names import squashed, suggestion
from xlbus.model.errors import InputError, Problem, require

# The ideas that make each column's heading, best first. One with ? may be left out.
_FORMS = {
    "date": "date actual? | date trip | date day | date time actual?",
    "year": "year",
    "month": "month",
    "day": "day",
    "route": "route id? | route name short?",
    "route_name": "route name short | route name",
    "direction": "direction trip? route? id? | direction trip? route? name",
    "trip": "trip performed id? | trip id?",
    "scheduled_trip": "trip scheduled id?",
    "trip_start": "trip start scheduled time? | trip start time?",
    "block": "block id? name?",
    "vehicle": "vehicle id?",
    "station": "stop id | place id | stop | stop name | stop name short | place name",
    "station_name": "stop name | place name | stop",
    "sequence": "trip stop sequence id? | sequence stop? id? | sequence stop scheduled",
    "departed": "depart actual time? stop? date? | depart time? stop? date? | pullout time?"
    " | close time door? date?",
    "arrived": "arrive actual time? stop? date? | arrive time? stop? date? | open time door? date?"
    " | actual time stop? pass? date? | actual stop? pass? | time stop? pass? | date time actual?",
    "scheduled": "scheduled depart time? stop? date? | scheduled time? stop? pass? date?"
    " | scheduled arrive time? stop? date?",
    "boardings": "on stop? id? actual?",
    "alightings": "off stop? id? actual?",
    "door_boardings": "on # door? stop?",
    "door_alightings": "off # door? stop?",
    "door": "door id?",
    "lat": "lat stop?",
    "lon": "lon stop?",
}
_NAMED = [field for field in _FORMS if not field.startswith("door_")]
_SUMMED = "boardings", "alightings"
# What an export must have, and the other columns that will do for it.
_NEEDED = {
    "date": [{"year", "month", "day"}],
    "trip": [{"scheduled_trip"}, {"trip_start"}, {"block"}, {"vehicle"}],
    "station": [],
    "departed": [{"arrived"}],
    "boardings": [{"door_boardings"}],
    "alightings": [{"door_alightings"}],
}

Columns = dict[str, list[str]]  # the headings under each of our names; several are added up


def recognised(headings: Sequence[str], given: Mapping[str, str]) -> Columns:
    """The columns that these headings hold. `given` names the headings that the planner chose."""
    found: Columns = {}
    for field in _FORMS:
        if matches := headings_for(field, headings):
            found[field] = matches if field.startswith("door_") else matches[:1]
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


def headings_for(field: str, headings: Sequence[str]) -> list[str]:
    """The headings that could be this column's, best first."""
    matches = [heading for heading in headings if squashed(heading) == squashed(field)]
    # TRIP_ID beats TRIPCODE, and PASSENGERS_ON beats PASSENGERS_IN, which may be the load.
    headings = sorted(headings, key=lambda h: (squashed(h)[-2:] != "id", squashed(h)[-2:] == "in"))
    for form in _FORMS[field].split(" | "):
        required = {idea for idea in form.split() if not idea.endswith("?")}
        allowed = set(form.replace("?", "").split())
        matches += [heading for heading in headings if required <= ideas_of(heading) <= allowed]
    return list(dict.fromkeys(matches))


def field_of(heading: str) -> str | None:
    return next((field for field in _FORMS if headings_for(field, [heading])), None)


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
    """The heading that the planner means, or for counts the several that + joins."""
    known = {squashed(name): name for name in headings} | {name: name for name in headings}
    for parts in [text], text.split("+") if field in _SUMMED else [text]:
        names = [known.get(part) or known.get(squashed(part), "") for part in parts]
        if all(names):
            return names
    return []
