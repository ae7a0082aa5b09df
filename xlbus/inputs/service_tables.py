"""The input tabs of a schedule, and a service as their rows."""

from dataclasses import replace

from xlbus.inputs.cells.units import TIME
from xlbus.inputs.entries import Columns, columns_of
from xlbus.inputs.tables import TABLES, Column, Table
from xlbus.model.clock import DAY_MIN
from xlbus.model.kinds import Choice, Clock, Kind, Number, Text
from xlbus.scheduling.service import Service


def _column(key: str, names: str, kind: Kind, help: str) -> Column:
    label, *aliases = names.split(" | ")
    return Column(key, label, tuple(aliases), kind, not help.startswith("Optional"), help)


_FROM = _column(
    "from",
    "From | Desde | Origin | Origen | From place | Start place",
    Text(),
    "A place of Places.",
)
_TO = _column(
    "to", "To | Hasta | Destination | Destino | To place | End place", Text(), "A place of Places."
)
_TRIPS = Table(
    "trips",
    "Trips",
    ("Viajes", "Expediciones", "Journeys"),
    "Every trip of one day. After midnight, write 24:30 for 0:30.",
    (
        _column(
            "trip", "Trip | Viaje | Trip ID | Trip number | Journey", Text(), "Each name once."
        ),
        _column("route", "Route | Ruta | Line | Línea | Route ID", Text(), "Its route's name."),
        _FROM,
        _column(
            "departure",
            "Departure | Salida | Departure time | Hora de salida | Start time | Start | Departs",
            Clock(),
            "When it leaves its first place.",
        ),
        _TO,
        _column(
            "arrival",
            "Arrival | Llegada | Arrival time | Hora de llegada | End time | End | Arrives",
            Clock(),
            "When it reaches its last place.",
        ),
        _column(
            "block",
            "Block | Bloque | Block ID | Today's block | Vehicle block",
            Text(),
            "Optional: the block that runs it today.",
        ),
        _column(
            "vehicle_type",
            "Vehicle type | Tipo de vehículo | Bus type | Tipo de bus",
            Text(),
            "Optional: trips of different types never share a bus.",
        ),
        _column(
            "service_id", "Service ID | ID de servicio", Text(), "Optional: the feed's, for TODS."
        ),
    ),
)
_PLACES = Table(
    "places",
    "Places",
    ("Lugares", "Terminals", "Terminales", "Cabeceras"),
    "Where trips start and end, and the depot. Each needs a position, or else its empty runs.",
    (
        _column("place", "Place | Lugar | Name | Nombre | Terminal", Text(), "Each name once."),
        replace(TABLES["route"].column("lat"), help="Optional: latitude in degrees."),
        replace(TABLES["route"].column("lon"), help="Optional: longitude in degrees."),
        _column(
            "relief",
            "Relief | Relevo | Relief point | Punto de relevo",
            Choice({"yes": (), "no": ()}),
            "Optional: no where drivers may not change.",
        ),
        replace(TABLES["route"].column("stop_id"), help="Optional: the feed's, for TODS."),
    ),
)
_EMPTY_RUNS = Table(
    "empty_runs",
    "Empty runs",
    ("Deadheads", "Deadhead", "Dead runs", "Recorridos en vacío", "Viajes en vacío", "Vacíos"),
    "Optional: minutes between two places, good both ways unless both are given. Other pairs go by"
    " their positions and Empty speed.",
    (
        _FROM,
        _TO,
        replace(
            _column(
                "minutes",
                "Minutes | Minutos | Time (min) | Tiempo (min) | Empty run (min) | Deadhead (min)",
                Number(0, DAY_MIN),
                "For a bus with no riders, or a driver between two pieces.",
            ),
            units=TIME,
        ),
    ),
)
_SETTINGS = replace(TABLES["settings"], help="A blank value takes the default.")

SERVICE_TABLES = {table.key: table for table in (_SETTINGS, _TRIPS, _PLACES, _EMPTY_RUNS)}


def service_columns(service: Service) -> dict[str, Columns]:
    """The tabs' columns, by the keys of their tables."""
    names = [place.name for place in service.places]
    rows: dict[Table, list[tuple[object, ...]]] = {
        _TRIPS: [
            (*trip[:2], names[trip.origin], trip.departure, names[trip.destination], *trip[5:])
            for trip in service.trips
        ],
        _PLACES: [
            (place.name, place.lat, place.lon, "yes" if place.relief else "no", place.stop_id)
            for place in service.places
        ],
        _EMPTY_RUNS: [
            (names[here], names[there], minutes)
            for (here, there), minutes in service.empty_runs.items()
        ],
    }
    return {
        table.key: columns_of(own, *(column.key for column in table.columns))
        for table, own in rows.items()
    }
