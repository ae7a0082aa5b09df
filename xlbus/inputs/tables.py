"""The one table of input tabs and columns: the reader and the template come from it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from xlbus.inputs.cells.names import squashed
from xlbus.model import limits
from xlbus.model.kinds import Clock, Flag, Kind, Number, Text


@dataclass(frozen=True)
class Ratio(Number):
    """A number that may be typed as a percentage."""


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    aliases: tuple[str, ...]  # where a header has two of them, the earlier wins
    kind: Kind
    required: bool
    help: str
    replaces: tuple[str, ...] = ()  # the columns that are not required where this one is given


@dataclass(frozen=True)
class Table:
    key: str
    tab: str
    aliases: tuple[str, ...]
    help: str
    columns: tuple[Column, ...]
    stand_ins: tuple[Column, ...] = ()  # read, but neither in the template nor in Entries

    @property
    def file(self) -> str:
        return f"{self.key}.csv"

    def column(self, key: str) -> Column:
        return next(column for column in self.columns + self.stand_ins if column.key == key)


def _column(key: str, names: str, kind: Kind, help: str, required: bool = True) -> Column:
    label, *aliases = names.split(" | ")
    return Column(key, label, tuple(aliases), kind, required, help)


def _stand_in(key: str, names: str, kind: Kind, help: str, *replaces: str) -> Column:
    return replace(_column(key, names, kind, help, required=False), replaces=replaces)


def _table(key: str, names: str, help: str, *columns: Column) -> Table:
    tab, *aliases = names.split(" | ")
    usual = tuple(column for column in columns if not column.replaces)
    return Table(key, tab, tuple(aliases), help, usual, columns[len(usual) :])


_STATION = (
    "Station | Estación | Station name | Stop name | Stop | Parada | Paradero | Nombre de estación"
    " | Nombre de la estación | Nombre de parada | Nombre de la parada | Stations | Stops"
    " | Estaciones | Paradas"
)
_START = (
    "Start | Inicio | Start time | Period start | Hora de inicio | Hora inicio | Hora inicial"
    " | Comienzo | Begin"
)
_END = "End | Fin | End time | Period end | Hora de fin | Hora fin | Hora final | Final | Término"
_PERIOD_START = _column(
    "start", f"{_START} | From | Desde", Clock(), "When the period starts, such as 6:00."
)
_PERIOD_END = _column(
    "end", f"{_END} | To | Hasta", Clock(), "When it ends. After midnight, write 25:00 for 1:00."
)
_PERIOD = _stand_in(
    "period",
    "Period | Periodo | Time period | Time band | Interval | Franja | Franja horaria | Intervalo",
    Text(),
    "Both ends in one cell, such as 06:00-07:00.",
    *("start", "end"),
)
_MINUTES = Number(0, limits.HOURS * 60)

_SETTINGS = _table(
    "settings",
    "Settings | Parámetros | Parameters | Configuración | Ajustes | Setting",
    "Only Capacity is required. A blank value takes the default.",
    _column(
        "setting",
        "Setting | Parámetro | Settings | Parameter | Parameters | Parámetros | Ajuste | Name"
        " | Nombre",
        Text(),
        "The setting's name.",
    ),
    _column("value", "Value | Valor | Values | Valores", Text(), "Blank takes the default."),
)
_ROUTE = _table(
    "route",
    "Route | Ruta | Recorrido | Stops | Paradas | Estaciones",
    "The stations of one direction, in running order. A loop ends with its first station again.",
    _column("station", f"{_STATION} | Name | Nombre", Text(), "Each name once."),
    _column(
        "km",
        "km | Kilometres | Kilometers | Kilómetros | Kilómetro | Distance (km) | Distancia (km)"
        " | Cumulative km | km acumulados",
        Number(),
        "Optional: kilometres from the first station.",
        required=False,
    ),
    _column(
        "timepoint",
        "Timepoint | Punto de control | Timing point | Control point | Punto de regulación",
        Flag(),
        "Optional: yes where an early bus waits for its scheduled time.",
        required=False,
    ),
    _column(
        "stop_id",
        "Stop ID | ID de parada | ID parada | ID de estación | Station ID | Stop code | Código"
        " | Código de parada | ID",
        Text(),
        "Optional: needed only to export GTFS.",
        required=False,
    ),
    _column(
        "lat",
        "Lat | Latitud | Latitude | stop_lat",
        Number(-90, 90),
        "Optional: latitude in degrees, needed only to export GTFS.",
        required=False,
    ),
    _column(
        "lon",
        "Lon | Longitud | Longitude | stop_lon | Lng | Long",
        Number(-180, 180),
        "Optional: longitude in degrees, needed only to export GTFS.",
        required=False,
    ),
)
_TRAVEL_TIMES = _table(
    "travel_times",
    "Travel times | Tiempos de viaje | Travel time | Run times | Running times | Tiempo de viaje"
    " | Tiempos de recorrido | Tiempos",
    "Minutes from each station to the next, the stop included. A row holds from its start until"
    " that segment's next row.",
    _column("from", "From | Desde | From station | From stop | De | Origin | Origen", Text(),
            "A station of the Route tab."),
    _column("to", "To | Hasta | To station | To stop | A | Destination | Destino", Text(),
            "The station after it."),
    _column("start", f"{_START} | Hora | Time | Hour", Clock(),
            "Optional: when this row starts to hold. Blank means all day.", required=False),
    _column(
        "mean_min",
        "Mean (min) | Media (min) | Average (min) | Avg (min) | Promedio (min) | Mean time (min)"
        " | Tiempo medio (min) | Tiempo promedio (min) | Travel time (min) | Run time (min)"
        " | Tiempo de viaje (min) | Minutes | Minutos",
        _MINUTES,
        "The mean time in minutes, the stop included.",
    ),
    _column(
        "sd_min",
        "SD (min) | Desviación (min) | Standard deviation (min) | Std dev (min) | St dev (min)"
        " | Std (min) | Desviación estándar (min) | Desviación típica (min) | Desv (min)"
        " | Desv. est. (min)",
        _MINUTES,
        "Its standard deviation in minutes. A column named CV, for SD ÷ mean, may stand for it.",
    ),
    _stand_in("cv", "CV | Coeficiente de variación | Coefficient of variation", Ratio(0, 5),
              "The standard deviation over the mean.", "sd_min"),
)  # fmt: skip
_DEMAND = _table(
    "demand",
    "Demand | Demanda | OD | OD matrix | Matriz OD | Matriz origen-destino",
    "Riders expected on one day, by period, origin and destination.",
    _PERIOD_START,
    _PERIOD_END,
    _column(
        "origin",
        "Origin | Origen | Origin station | Origin stop | Estación de origen | Estación origen"
        " | Parada de origen | From station | From stop | Entry station | From | Desde",
        Text(),
        "Where they board.",
    ),
    _column(
        "destination",
        "Destination | Destino | Destination station | Destination stop | Estación de destino"
        " | Estación destino | Parada de destino | To station | To stop | Exit station | Dest"
        " | To | Hasta",
        Text(),
        "Where they alight: a later station.",
    ),
    _column(
        "passengers",
        "Passengers | Pasajeros | Riders | Pax | Ridership | Viajeros | Usuarios | Demand"
        " | Demanda | Trips | Viajes",
        Number(),
        "How many, on an average day. Fractions are welcome.",
    ),
    _PERIOD,
)
_COUNTS = _table(
    "counts",
    "Counts | Conteos | Conteo | Aforos | Aforo | Recuentos | Passenger counts | Door counts"
    " | Ascensos y descensos | Subidas y bajadas",
    "Boardings and alightings on one day, by period and station. Used where Demand is empty.",
    _PERIOD_START,
    _PERIOD_END,
    _column("station", _STATION, Text(), "A station of the Route tab."),
    _column(
        "boardings",
        "Boardings | Ascensos | Ons | On | Boarding | Subidas | Suben | Abordajes | Embarques"
        " | Entries | Entradas",
        Number(),
        "Riders who board there in the period.",
    ),
    _column(
        "alightings",
        "Alightings | Descensos | Offs | Off | Alighting | Bajadas | Bajan | Desembarques | Exits"
        " | Salidas",
        Number(),
        "Riders who alight there in the period.",
    ),
    _PERIOD,
)
_TIMETABLE = _table(
    "timetable",
    "Timetable | Horario | Horarios | Schedule | Itinerario | Programación",
    "Optional: your own departures from the first station, to compare with the plan.",
    _column(
        "departure",
        "Departure | Salida | Departures | Departure time | Salidas | Hora de salida | Despacho"
        " | Despachos | Hora de despacho | Time | Hora",
        Clock(),
        "When a bus leaves the first station. After midnight, write 24:30 for 0:30.",
    ),
)

TABLES = {
    table.key: table for table in (_SETTINGS, _ROUTE, _TRAVEL_TIMES, _DEMAND, _COUNTS, _TIMETABLE)
}


def find_tabs(sheet_names: Iterable[str]) -> dict[str, str]:
    """The sheet that holds each table. Its own name beats a synonym."""
    names = list(sheet_names)
    found = {}
    for key, table in TABLES.items():
        spellings = [squashed(name) for name in (table.tab, *table.aliases)]
        matches = [name for name in names if squashed(name) in spellings]
        if matches:
            found[key] = min(
                matches, key=lambda name: (spellings.index(squashed(name)), name != table.tab)
            )
    return found
