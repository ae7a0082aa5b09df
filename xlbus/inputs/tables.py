"""The one table of input tabs and columns: the reader and the template come from it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from xlbus.inputs.cells.names import squashed
from xlbus.inputs.cells.units import DISTANCE, RIDERS, SHARE, TIME, Units
from xlbus.model import limits
from xlbus.model.clock import DAY_MIN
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
    units: Units = field(default_factory=dict)  # those that its heading may name
    is_extra: bool = False  # a plain route has no use for it, so it is written only where filled


@dataclass(frozen=True, eq=False)
class Table:
    key: str
    tab: str
    aliases: tuple[str, ...]
    help: str
    columns: tuple[Column, ...]
    stand_ins: tuple[Column, ...] = ()  # read, but neither in the template nor in Entries
    is_extra: bool = False  # written only where filled, and read only where it has its header
    layouts: str = ""  # the other layouts that are read, for a message

    @property
    def file(self) -> str:
        return f"{self.key}.csv"

    def column(self, key: str) -> Column:
        return next(column for column in self.columns + self.stand_ins if column.key == key)


def _column(
    key: str, names: str, kind: Kind, help: str, required: bool = True, **more: Any
) -> Column:
    label, *aliases = names.split(" | ")
    return Column(key, label, tuple(aliases), kind, required, help, **more)


def _extra(key: str, names: str, kind: Kind, help: str, **more: Any) -> Column:
    return _column(key, names, kind, help, required=False, is_extra=True, **more)


def _stand_in(key: str, names: str, kind: Kind, *replaces: str, **more: Any) -> Column:
    return _column(key, names, kind, "", required=False, replaces=replaces, **more)


def _table(key: str, names: str, help: str, *columns: Column, **more: Any) -> Table:
    tab, *aliases = names.split(" | ")
    usual = tuple(column for column in columns if column.help)
    return Table(key, tab, tuple(aliases), help, usual, columns[len(usual) :], **more)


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
    "Period | Periodo | Time period | Time band | Interval | Franja | Franja horaria | Intervalo"
    " | Period name | Day part | Time slot",
    Text(),
    *("start", "end"),
)
_HOUR = _stand_in(
    "hour",
    "Hour | Hora | Hour of day | Hour beginning | Start hour | Hour start | Hr | Time | Time of day"
    " | Timestamp | Date and time",
    Clock(),
    *("start", "end"),
)
_DIRECTION = _extra(
    "direction",
    "Direction | Sentido | Direction ID | Direction name | Dir | Dirección",
    Text(),
    "With Directions set to both: which of the two this row is for.",
)
_TRIP = _stand_in("trip", "Trip | Viaje | Trip ID | Trip number | Trip no | Journey | Run", Text())
_STOP_ID = (
    "Stop ID | ID de parada | ID parada | ID de estación | Station ID | Stop code | Código"
    " | Código de parada"
)
_MINUTES = Number(0, limits.HOURS * 60)
_HEADWAY = Number(0, limits.HOURS * 60, above=True)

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
    "The stations, in running order. A loop ends with its first station again.",
    _DIRECTION,
    _column("station", f"{_STATION} | Name | Nombre", Text(), "Each name once."),
    _column(
        "km",
        "km | Kilometres | Kilometers | Kilómetros | Kilómetro | Distance (km) | Distancia (km)"
        " | Cumulative km | km acumulados | Cumulative distance (km)",
        Number(),
        "Optional: kilometres from the first station.",
        required=False,
        units=DISTANCE,
    ),
    _column(
        "timepoint",
        "Timepoint | Punto de control | Timing point | Control point | Punto de regulación",
        Flag(),
        "Optional: yes where an early bus waits for its scheduled time.",
        required=False,
    ),
    _extra(
        "turnback",
        "Turnback | Retorno | Turnaround | Short turn | Turning point | Punto de retorno",
        Flag(),
        "Optional: yes where a short trip may start or end.",
    ),
    _column(
        "stop_id",
        f"{_STOP_ID} | ID",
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
    _extra(
        "depot_min",
        "Depot run (min) | Recorrido a cochera (min) | Depot time (min) | Garage run (min)"
        " | Pull-out time (min) | Tiempo a cochera (min) | Tiempo al patio (min)",
        Number(0, DAY_MIN),
        "Optional: minutes between this station and the depot, in place of the setting Depot run.",
        units=TIME,
    ),
)
_TRAVEL_TIMES = _table(
    "travel_times",
    "Travel times | Tiempos de viaje | Travel time | Run times | Running times | Tiempo de viaje"
    " | Tiempos de recorrido | Tiempos",
    "Minutes from each station to the next, the stop included. A row holds from its start until"
    " that segment's next row.",
    _DIRECTION,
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
        " | Running time (min)"
        " | Tiempo de viaje (min) | Minutes | Minutos",
        _MINUTES,
        "The mean time in minutes, the stop included.",
        units=TIME,
    ),
    _column(
        "sd_min",
        "SD (min) | Desviación (min) | Standard deviation (min) | Std dev (min) | St dev (min)"
        " | Std (min) | Desviación estándar (min) | Desviación típica (min) | Desv (min)"
        " | Desv. est. (min)",
        _MINUTES,
        "Its standard deviation in minutes. A column named CV, for SD ÷ mean, may stand for it.",
        units={**TIME, **SHARE},
    ),
    _stand_in("cv", "CV | Coeficiente de variación | Coefficient of variation", Ratio(0, 5),
              "sd_min", units=SHARE),
    _stand_in("end", f"{_END} | Until | Finish | Valid to | Time to", Clock()),
    _PERIOD,
)  # fmt: skip
_DEMAND = _table(
    "demand",
    "Demand | Demanda | OD | OD matrix | Matriz OD | Matriz origen-destino",
    "Riders expected on one day, by period, origin and destination.",
    _DIRECTION,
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
        " | Demanda | Boardings | Journeys | Trips | Viajes",
        Number(),
        "How many, on an average day. Fractions are welcome.",
        units=RIDERS,
    ),
    _PERIOD,
    _HOUR,
    layouts="matrices with a period such as 06:00-07:00 in the corner cell",
)
_COUNTS = _table(
    "counts",
    "Counts | Conteos | Conteo | Aforos | Aforo | Recuentos | Passenger counts | Door counts"
    " | Ascensos y descensos | Subidas y bajadas",
    "Boardings and alightings on one day, by period and station. Used where Demand is empty.",
    _DIRECTION,
    _PERIOD_START,
    _PERIOD_END,
    _column("station", _STATION, Text(), "A station of the Route tab."),
    _column(
        "boardings",
        "Boardings | Ascensos | Ons | On | Boarding | Subidas | Suben | Abordajes | Embarques"
        " | Entries | Entradas",
        Number(),
        "Riders who board there in the period.",
        units=RIDERS,
    ),
    _column(
        "alightings",
        "Alightings | Descensos | Offs | Off | Alighting | Bajadas | Bajan | Desembarques | Exits"
        " | Salidas",
        Number(),
        "Riders who alight there in the period.",
        units=RIDERS,
    ),
    _PERIOD,
    _HOUR,
    _stand_in("stop_id", _STOP_ID, Text(), "station"),
    _TRIP,
    layouts="the stations across, with a row of boardings and one of alightings for each period",
)
_TIMETABLE = _table(
    "timetable",
    "Timetable | Horario | Horarios | Schedule | Itinerario | Programación",
    "Optional: your own departures from the first station, to compare with the plan.",
    _DIRECTION,
    _column(
        "departure",
        "Departure | Salida | Departures | Departure time | Salidas | Hora de salida | Despacho"
        " | Despachos | Hora de despacho | Time | Hora",
        Clock(),
        "When a bus leaves the first station. After midnight, write 24:30 for 0:30.",
    ),
    _extra(
        "pattern",
        "Pattern | Patrón | Stop pattern | Stopping pattern | Patrón de paradas",
        Text(),
        "A column of the Patterns tab, or full. The departure is from its own first station.",
    ),
    _stand_in("station", f"{_STATION} | Stop ID", Text()),
    _TRIP,
    _stand_in("start", f"{_START} | From | Desde", Clock()),
    _stand_in("end", f"{_END} | Until | To | Hasta", Clock()),
    _stand_in("period", "Period | Periodo | Time period | Time band | Franja", Text()),
    _stand_in(
        "headway",
        "Headway (min) | Intervalo (min) | Every (min) | Cada (min) | Interval (min)"
        " | Frequency (min) | Frecuencia (min)",
        _HEADWAY,
        "departure",
        units=TIME,
    ),
    _stand_in(
        "per_hour",
        "Trips per hour | Viajes por hora | Buses per hour | Buses por hora | Vehicles per hour"
        " | Departures per hour | Buses/h | Trips/h | Frequency (per hour) | Frequency (bph)",
        Number(0, 3600),
        "departure",
    ),
    _stand_in("arrival", "Arrival | Llegada | Arrival time | Hora de llegada", Clock()),
    layouts="a column for each station, or the columns Start, End, Headway (min)",
)
_KEPT_PLAN = _table(
    "kept_plan",
    "Kept plan | Plan guardado | Saved plan | Adopted plan | Plan conservado | Plan adoptado",
    "The plan that you chose to keep. You may edit it: it is scored and published as it stands.",
    *_TIMETABLE.columns[:2],
    replace(
        _TIMETABLE.column("pattern"),
        help="full, a short turn's two ends as in Norte–Centro, or a column of the Patterns tab.",
    ),
    _extra(
        "vehicle",
        "Vehicle | Vehículo | Bus | Block | Autobús | Bloque",
        Number(1, limits.TRIPS, whole=True),
        "Optional: the number of the bus that runs the trip.",
    ),
    is_extra=True,
)
_STANDARDS = _table(
    "standards",
    "Standards | Estándares | Service standards | Headway standards | Normas | Normas de servicio",
    "The longest headway by time of day. At other times, the setting Max headway holds.",
    _DIRECTION,
    _PERIOD_START,
    _PERIOD_END,
    _column(
        "max_headway_min",
        "Max headway (min) | Intervalo máximo (min) | Maximum headway (min)"
        " | Longest headway (min) | Intervalo máx (min)",
        _HEADWAY,
        "The longest gap between departures from the first station, in minutes.",
        units=TIME,
    ),
    _PERIOD,
    is_extra=True,
)
_PATTERNS = _table(
    "patterns",
    "Patterns | Patrones | Stop patterns | Stopping patterns | Patrones de paradas",
    "A column for each pattern that the Timetable names, with yes where it calls.",
    _DIRECTION,
    _column("station", _STATION, Text(), "A station of the Route tab."),
    is_extra=True,
)
_BACKTEST = _table("backtest", "Backtest", "", is_extra=True)  # no table: only its verdicts

_ALL = (
    *(_SETTINGS, _ROUTE, _TRAVEL_TIMES, _DEMAND, _COUNTS),
    *(_TIMETABLE, _KEPT_PLAN, _STANDARDS, _PATTERNS, _BACKTEST),
)
TABLES = {table.key: table for table in _ALL}


def find_tabs(sheet_names: Iterable[str], tables: Mapping[str, Table] = TABLES) -> dict[str, str]:
    """The sheet that holds each table. Its own name beats a synonym."""
    names = list(sheet_names)
    found = {}
    for key, table in tables.items():
        spellings = [squashed(name) for name in (table.tab, *table.aliases)]
        matches = [name for name in names if squashed(name) in spellings]
        if matches:
            found[key] = min(
                matches, key=lambda name: (spellings.index(squashed(name)), name != table.tab)
            )
    return found
