"""What the words of a heading stand for.

Agencies build their headings from a few words, in any order and spelling. So a heading is read as
a set of ideas: `passengerCountStopUp` and `Subidas parada` are both "stop on". A heading with any
other word, such as `bike_boardings`, is none of ours.
"""

import re
from functools import lru_cache

from xlbus.inputs.cells.names import squashed

_WORDS = {
    "": "service svc operating operation operational opd op survey transit calendar apc avl event"
    " passenger passengers pax psgr psgrs psngr rider riders people persons count counts cnt"
    " counted total tot sum all getting of at in the de del la le du d l da do di que en pasajeros"
    " viajeros passageiros passeggeri passagers voyageurs servicio operacion exploitation anzahl"
    " fahrgaeste aantal s sec secs seconds seg after since past midnight public local gtfs",
    "date": "date dt fecha datum data betriebstag betriebsdatum",
    "day": "day dia jour journee tag",
    "month": "month mo mes mois monat",
    "year": "year yr ano anio annee jahr",
    "trip": "trip course viaje expedicion fahrt fahrten journey viagem corsa rit",
    "performed": "performed",
    "block": "block run train duty kurs umlauf turno",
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
    "sequence": "sequence seq order sort orden secuencia ordre rang folge sequenz volgnummer",
    "time": "time tm hora horario heure horaire zeit uhrzeit ora orario tijd timestamp stamp"
    " horodatage",
    "actual": "actual act real recorded measured observed obs reel reelle realise realisee"
    " realizado reale effettivo ist werkelijke",
    "scheduled": "scheduled schedule sched sch planned plan timetable timetabled aimed"
    " theorique prevu prevue programada programado teorica teorico prevista previsto programmato"
    " soll geplande",
    "depart": "departed departure depart dep leave salida abfahrt abfahrts ab partida saida"
    " partenza vertrek",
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
_IDEAS = {word: ideas for ideas, words in _WORDS.items() for word in words.split()}
_WORD_BREAK = r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)|[\W_]"
_ASIDES = r"(?i)\(?\bh+:mm(:ss)?\)?|all[ _]?doors"


@lru_cache(maxsize=4096)
def ideas_of(heading: str) -> frozenset[str]:
    """What a heading's words stand for. Empty if any is unknown."""
    if len(heading) > 80:
        return frozenset()
    spaced = re.sub(_WORD_BREAK, " ", re.sub(_ASIDES, "", heading))
    # Some pairs of words are one: a bus stop is no bus.
    words = re.sub(r"(?i)\b(bus(?= stop)|stop(?= point)|geo) ", r"\1", spaced).split()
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
