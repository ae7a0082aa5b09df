"""Which column of an export is which.

Agencies build their headings from a few words, in any order and spelling. So a heading is read as
the ideas that its words stand for: `passengerCountStopUp` and `Subidas parada` are both "stop on".
A heading with any other word, such as `bike_boardings`, is none of ours.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from xlbus.inputs.cells.names import squashed, suggestion
from xlbus.model.errors import InputError, Problem, require

_WORDS = {
    "": "service svc operating operation operational opd op survey transit calendar apc passenger"
    " passengers pax psgr psgrs rider riders count counts cnt total of at in the de del la le du d"
    " en pasajeros viajeros passagers voyageurs servicio operacion exploitation fahrgaeste s sec"
    " secs seconds seg public local gtfs",
    "date": "date dt fecha datum data betriebstag betriebsdatum",
    "day": "day dia jour tag",
    "month": "month mo mes mois monat",
    "year": "year yr ano anio annee jahr",
    "trip": "trip course viaje expedicion fahrt journey viagem corsa",
    "performed": "performed",
    "block": "block run train duty kurs umlauf turno",
    "vehicle": "vehicle veh bus coach vehiculo vehicule fahrzeug autobus unidad",
    "route": "route rte line ligne linea ruta linie linha",
    "direction": "direction dir sens sentido direccion richtung",
    "stop": "stop station parada paradero estacion arret haltestelle halt fermata",
    "place": "location",
    "id": "id code no nr num number nb nbr key codigo cod numero nummer abbr n",
    "name": "name desc description nom nombre libelle",
    "short": "short",
    "sequence": "sequence seq order sort orden secuencia ordre rang folge sequenz",
    "time": "time hora heure horaire zeit uhrzeit timestamp stamp horodatage",
    "actual": "actual act real reel reelle realise realisee observed obs ist",
    "scheduled": "scheduled schedule sched sch planned plan theorique prevu prevue programada"
    " programado teorica teorico prevista soll",
    "depart": "departed departure depart dep leave salida abfahrt abfahrts ab partida",
    "arrive": "arrived arrival arrive arr llegada arrivee ankunft ankunfts an chegada",
    "pass": "paso passage",
    "pullout": "pullout",
    "open": "open",
    "close": "close",
    "start": "start inicio debut",
    "on": "boardings boarding board boards boarded ons on up ins entries subidas suben subidos"
    " ascensos abordajes embarques entradas montees montee montants einsteiger einstiege saliti",
    "off": "alightings alighting alight alights alighted offs off down out outs exits bajadas bajan"
    " bajados descensos desembarques salidas descentes descente descendants aussteiger ausstiege"
    " discesi",
    "door": "door doors puerta porte tuer tur",
    "#": "front rear back middle mid center centre delantera trasera central avant arriere",
    "on #": "fon ron",
    "off #": "foff roff",
    "lat": "lat latitude latitud",
    "lon": "lon lng longitude longitud",
}
_IDEAS = {word: ideas for ideas, words in _WORDS.items() for word in words.split()}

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
    " | door close time?",
    "arrived": "arrive actual time? stop? date? | arrive time? stop? date? | door open time?"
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
    actual = [field for field in real if "actual" in _ideas(found[field][0])]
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
        matches += [heading for heading in headings if required <= _ideas(heading) <= allowed]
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


@lru_cache(maxsize=4096)
def _ideas(heading: str) -> frozenset[str]:
    """What a heading's words stand for. Empty if any is unknown."""
    if len(heading) > 80:
        return frozenset()
    plain = re.sub(r"(?i)\(?\bh+:mm(:ss)?\)?", "", heading)
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)|[\W_]", " ", plain).split()
    ideas = ["#" if word.isdigit() else _run_together(squashed(word)) for word in words]
    if None in ideas:
        return frozenset()
    found = frozenset(" ".join(filter(None, ideas)).split())
    # Elsewhere "in" only joins two words, as in "time in seconds".
    says_in = "in" in map(squashed, words) and found <= {"door", "#", "stop"}
    return found | {"on"} if says_in else found


@lru_cache(maxsize=4096)
def _run_together(letters: str) -> str | None:
    """The ideas of a word, or of several with no spaces between them, as in TIMESTOP."""
    if letters in _IDEAS:
        return _IDEAS[letters]
    for cut in range(len(letters) - 2, 1, -1):
        if letters[:cut] in _IDEAS and (rest := _run_together(letters[cut:])) is not None:
            return f"{_IDEAS[letters[:cut]]} {rest}"
    return None
