"""What the words of a heading stand for.

Agencies build their headings from a few words, in any order and spelling. So a heading is read as
a set of ideas: `passengerCountStopUp` and `Subidas parada` are both "stop on". A heading with any
other word, such as `bike_boardings`, is none of our fields.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from xlbus.inputs.cells.names import squashed

UNKNOWN = "?"

_WORDS = {
    "": "service svc operating operation operational opd op survey transit calendar apc avl event"
    " passenger passengers pax psgr psgrs psngr rider riders people persons count counts cnt"
    " counted total tot sum all getting of at in the de del la le du d l da do di que en pasajeros"
    " viajeros passageiros passeggeri passagers voyageurs servicio operacion exploitation anzahl"
    " fahrgaeste aantal after since past midnight public local gtfs current is",
    "date": "date dt fecha datum data betriebstag betriebsdatum",
    "day": "day days dia dias jour journee tag",
    "weekday": "weekday dow weekend holiday wochentag"
    " servicetype serviceid scheduletype scheduleid",
    "week": "week semana semaine woche",
    "type": "type tipo",
    "month": "month mo mes mois monat",
    "year": "year yr ano anio annee jahr",
    "trip": "trip course viaje expedicion fahrt fahrten journey viagem corsa rit",
    "performed": "performed",
    "block": "block bloque run train duty kurs umlauf turno",
    "vehicle": "vehicle veh bus coach vehiculo vehicule fahrzeug autobus unidad veiculo voertuig",
    "route": "route rte line ligne linea ruta linie linien linha lijn",
    "direction": "direction dir bound inbound outbound inbd outbd sens sentido direccion richtung"
    " richting direzione verso",
    "stop": "stop busstop stoppoint station parada paradero estacion arret haltestelle haltestellen"
    " halt halte fermata ponto paragem",
    "place": "location geonode",
    "id": "id code cd no nr num number nb nbr key ref serial identifier codigo codice cod numero"
    " nummer bezeichner abbr n",
    "name": "name naam desc description nom nombre nome libelle",
    "short": "short",
    "long": "long",
    "pattern": "pattern stopping patron variant variante variation shape headsign destination"
    " branch ramal",
    "note": "note notes nota notas comment comments comentario comentarios remark remarks source"
    " observaciones fuente updated modified entered surveyor observer weather actualizado",
    "other": "row x y platform bay driver operator conductor unnamed recovery layover",
    "coordinate": "index easting northing zone zona coord coords coordinate coordinates",
    "sequence": "sequence seq order sort orden secuencia ordre rang folge sequenz volgnummer",
    "time": "time tm hora horario heure horaire zeit uhrzeit ora orario tijd timestamp stamp"
    " horodatage",
    "hour": "hour hours hr hh heures stunde",
    "minute": "minute minutes min mm mi minuto minutos",
    "second": "s ss sec secs second seconds seg segundo segundos sekunde",
    "actual": "actual act real recorded measured observed obs reel reelle realise realisee"
    " realizado reale effettivo ist werkelijke",
    "scheduled": "scheduled schedule sched sch planned plan timetable timetabled aimed"
    " theorique prevu prevue programada programado teorica teorico prevista previsto programmato"
    " soll geplande",
    "depart": "departed departure departures depart dep leave salida abfahrt abfahrts ab partida"
    " saida partenza vertrek",
    "arrive": "arrived arrival arrive arr llegada arrivee ankunft ankunfts an chegada arrivo"
    " aankomst",
    "actual depart": "atd",
    "actual arrive": "ata",
    "pass": "paso passage passing",
    "pullout": "pullout",
    "open": "open",
    "close": "close",
    "start": "start inicio debut",
    "on": "boardings boarding board boards boarded boarders ons on up ins entries enter entering"
    " subidas suben subidos ascenso ascensos abordajes embarque embarques entradas montees montee"
    " montants einsteiger einstiege zusteiger saliti instappers",
    "off": "alightings alighting alight alights alighted alighters deboardings offs off down out"
    " outs exits exit exiting bajadas bajan bajados descenso descensos desembarque desembarques"
    " salidas descentes descente descendants aussteiger ausstiege discesi uitstappers",
    "door": "door doors puerta porte tuer tur",
    "#": "front rear back middle mid center centre delantera trasera central avant arriere",
    "on #": "fon ron",
    "off #": "foff roff",
    "lat": "lat latitude latitud",
    "lon": "lon lng longitude longitud",
}
# The ideas that make each column's heading, best first. One with ? may be left out.
FORMS = {
    "date": "date actual? | date trip | date day | date time actual?",
    "year": "year id?",
    "month": "month id? name?",
    "week": "week id?",
    "day": "day month?",
    "day_type": "weekday id? name? | day type id? name? | day week id? name? | day name | day id"
    " | day scheduled",
    "route": "route id? | route name short?",
    "route_name": "route name short | route name long?",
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
    " | close time date? | close door time? date?",
    "arrived": "arrive actual time? stop? date? | arrive time? stop? date? | open time date?"
    " | open door time? date? | actual time stop? pass? date? | actual stop? pass?"
    " | time stop? pass? | date time actual?",
    "scheduled": "scheduled depart time? stop? date? | scheduled time? stop? pass? date?"
    " | scheduled arrive time? stop? date?",
    "boardings": "on stop? id? actual?",
    "alightings": "off stop? id? actual?",
    "door_boardings": "on # door? stop?",
    "door_alightings": "off # door? stop?",
    "door": "door id?",
    "lat": "lat stop?",
    "lon": "lon stop? | long stop?",
    "pattern": "pattern id? name? stop? trip? route?",
    "other_id": "other id?",
}
_IDEAS = {word: ideas for ideas, words in _WORDS.items() for word in words.split()}
_WORD_BREAK = r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)|[\W_]"
# Some pairs of words are one: a bus stop is no bus.
_PAIRS = r"(?i)\b(bus(?= stop)|stop(?= point)|geo|(service|schedule)(?= type| id)) "
_ASIDES = r"(?i)\(?\bh+:mm(:ss)?\)?|all[ _]?doors"


@lru_cache(maxsize=4096)
def ideas_of(heading: str) -> frozenset[str]:
    """What a heading's words stand for."""
    if len(heading) > 80:
        return frozenset({UNKNOWN})
    spaced = re.sub(_WORD_BREAK, " ", re.sub(_ASIDES, "", heading))
    words = re.sub(_PAIRS, r"\1", spaced).split()
    ideas = ["#" if word.isdigit() else _run_together(squashed(word)) for word in words]
    found = frozenset(" ".join(UNKNOWN if idea is None else idea for idea in ideas).split())
    # Elsewhere "in" only joins two words, as in "time in seconds".
    says_in = "in" in map(squashed, words) and found <= {"door", "#", "stop"}
    return found | {"on"} if says_in else found


def headings_for(field: str, headings: Sequence[str]) -> list[str]:
    """The headings that could be this field's, best first."""
    matches = [heading for heading in headings if squashed(heading) == squashed(field)]
    # TRIP_ID beats TRIPCODE, and PASSENGERS_ON beats PASSENGERS_IN, which may be the load.
    headings = sorted(headings, key=lambda h: (squashed(h)[-2:] != "id", squashed(h)[-2:] == "in"))
    for required, allowed in _forms_of(field):
        matches += [heading for heading in headings if required <= ideas_of(heading) <= allowed]
    return list(dict.fromkeys(matches))


@lru_cache(maxsize=4096)
def field_of(heading: str) -> str | None:
    return next((field for field in FORMS if headings_for(field, [heading])), None)


@cache
def _forms_of(field: str) -> list[tuple[set[str], set[str]]]:
    """For each form, the ideas that it requires and those that it allows. Any may be in seconds."""
    return [
        ({idea for idea in form if idea[-1] != "?"}, {"second", *(i.rstrip("?") for i in form)})
        for form in map(str.split, FORMS[field].split(" | "))
    ]


@lru_cache(maxsize=4096)
def _run_together(letters: str) -> str | None:
    """The ideas of a word, or of several with no spaces between them, as in TIMESTOP."""
    if letters in _IDEAS:
        return _IDEAS[letters]
    for cut in range(len(letters) - 2, 1, -1):
        if letters[:cut] in _IDEAS and (rest := _run_together(letters[cut:])) is not None:
            return f"{_IDEAS[letters[:cut]]} {rest}"
    return None
