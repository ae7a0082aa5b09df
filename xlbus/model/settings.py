"""The one table of settings: the parser, the template, `--set` and the reference come from it."""

from dataclasses import dataclass
from typing import Any

from xlbus.model import limits
from xlbus.model.clock import DAY_MIN
from xlbus.model.day_types import usual_day_type
from xlbus.model.errors import InputError, Problem
from xlbus.model.kinds import Choice, Clock, Number, Share, Text
from xlbus.model.settings_tab import SettingsTab, setting

EVERY_STATION, EVERY_HOUR = "every station", "every hour"
TRIPS, BUSES, HOURS, COST, WAIT = "trips", "buses", "hours", "cost", "wait"
ANY, BANDS, CLOCK_FACE = "any", "bands", "clock-face"
BOTH = "both"


@dataclass(frozen=True, kw_only=True)
class Settings(SettingsTab):
    """The planner's choices. Each field is a row of the Settings tab."""

    route_name: str | None = setting(
        None,
        "Route name | Route | Line | Line name | Nombre de la ruta | Nombre de ruta | Ruta | Línea",
        Text(),
        "Printed on every result tab.",
        unset="the file's name",
    )
    capacity: int = setting(
        None,
        "Capacity | Bus capacity | Vehicle capacity | Capacidad | Capacidad del bus",
        Number(1, limits.RIDERS, whole=True),
        "Riders that one bus holds, seated and standing.",
    )
    service_level: float = setting(
        0.95,
        "Service level | Nivel de servicio",
        Share(0.5, 0.9999),
        "The share of riders who must board the first bus that comes.",
    )
    applies_to: str = setting(
        "route",
        "Service level applies to | Nivel de servicio aplica a | Nivel de servicio se aplica a"
        " | El nivel de servicio se aplica a | El nivel de servicio aplica a",
        Choice(
            {
                "route": ("whole route", "ruta", "la ruta", "toda la ruta", "línea"),
                EVERY_STATION: (
                    *("each station", "every stop", "each stop", "cada estación", "cada parada"),
                    *("todas las estaciones", "todas las paradas"),
                ),
                EVERY_HOUR: ("each hour", "hourly", "cada hora", "todas las horas", "por hora"),
            }
        ),
        "Whether the whole day's riders must meet the service level, or those of every station or"
        " every hour on their own.",
    )
    directions: str = setting(
        "one",
        "Directions | Sentidos | Direcciones",
        Choice(
            {
                "one": ("1", "one way", "single", "uno", "una", "un sentido"),
                BOTH: ("2", "two", "two way", "both ways", "ambos", "ambas", "dos", "ida y vuelta"),
            }
        ),
        "both plans the way out and the way back together, on one fleet.",
    )
    method: str = setting(
        "calibrated",
        "Method | Método",
        Text(),  # the table of methods knows their names
        "How the timetable is made. calibrated finds the least that meets the service level.",
    )
    minimise: str | None = setting(
        None,
        "Minimise | Minimize | Objective | Minimizar | Objetivo",
        Choice(
            {
                TRIPS: ("departures", "viajes", "despachos"),
                BUSES: ("fleet", "vehicles", "flota", "autobuses", "vehículos"),
                HOURS: ("platform hours", "vehicle hours", "horas", "horas de plataforma"),
                COST: ("costs", "costo", "coste", "costos", "costes"),
                WAIT: ("waiting", "wait time", "waiting time", "espera", "tiempo de espera"),
            }
        ),
        "What calibrated keeps as low as it can. wait spends a budget, or else today's.",
        unset="buses with two directions or a turnback, else trips",
    )
    headways: str = setting(
        ANY,
        "Headways | Headway style | Regularity | Intervalos | Tipo de intervalos | Regularidad",
        Choice(
            {
                ANY: ("free", "irregular", "libre", "libres", "cualquiera"),
                BANDS: ("band", "banded", "regular", "franjas", "por franjas", "regulares"),
                CLOCK_FACE: ("clock", "memory", "cadenciado", "cadenciados", "cadencia"),
            }
        ),
        "bands gives calibrated a few steady headways; clock-face, only those that divide an hour.",
    )
    trips: int | None = setting(
        None,
        "Trips | Number of trips | Viajes | Número de viajes | Despachos",
        Number(1, limits.TRIPS, whole=True),
        "Fixes the number of trips in the day, for any method.",
        unset="as many as needed",
    )
    period_min: float = setting(
        60,
        "Period (min) | Periodo (min)",
        Number(1, DAY_MIN),
        "How long one frequency lasts. It need not match the periods of the demand.",
    )
    max_headway_min: float | None = setting(
        15,
        "Max headway (min) | Maximum headway (min) | Intervalo máximo (min) | Intervalo máx (min)",
        Number(0, limits.HOURS * 60, above=True),
        "The longest gap between departures. Type none for no limit.",
        unset="no limit",
    )
    min_headway_min: float | None = setting(
        None,
        "Min headway (min) | Minimum headway (min) | Intervalo mínimo (min) | Intervalo mín (min)",
        Number(0, limits.HOURS * 60),
        "The shortest gap between departures.",
        unset="no limit",
    )
    first_departure: float | None = setting(
        None,
        "First departure | Primera salida | Primer despacho",
        Clock(),
        "The first trip leaves at exactly this time.",
        unset="in time for the first riders",
    )
    last_departure: float | None = setting(
        None,
        "Last departure | Última salida | Último despacho",
        Clock(),
        "The last trip leaves at exactly this time. After midnight, write 24:30 for 0:30.",
        unset="as demand ends",
    )
    rounding_s: int = setting(
        1,
        "Round departures to (s) | Redondear salidas a (s) | Redondear las salidas a (s)"
        " | Redondeo (s) | Redondeo de salidas (s)",
        Number(1, 3600, whole=True),
        "60 gives departures on whole minutes.",
    )
    replications: int = setting(
        100,
        "Replications | Réplicas | Replicaciones | Repeticiones",
        Number(2, limits.REPLICATIONS, whole=True),
        "Days to simulate. More give narrower intervals, and can save a trip.",
    )
    confidence: float = setting(
        0.95,
        "Confidence | Confidence level | Confianza | Nivel de confianza",
        Share(0.5, 0.9999),
        "The confidence level of every interval.",
    )
    seed: int = setting(
        1,
        "Seed | Random seed | Semilla",
        Number(0, 10**15 - 1, whole=True),
        "The same seed gives the same simulated days.",
    )
    desired_load: float | None = setting(
        None,
        "Desired load | Desired occupancy | Carga deseada | Ocupación deseada",
        Number(0, above=True),
        "Riders a bus that Ceder's methods and even-load aim for.",
        unset="tuned to the number of trips",
    )
    overload_share: float = setting(
        0.2,
        "Overload share | Proporción de sobrecarga | Fracción de sobrecarga"
        " | Porcentaje de sobrecarga",
        Share(),
        "The share of the route's length on which ceder4 may pass the desired load.",
    )
    group_size: float = setting(
        1,
        "Group size | Tamaño de grupo | Tamaño del grupo",
        Number(1, 100),
        "The mean number of riders who arrive together.",
    )
    daily_variation: float = setting(
        0,
        "Day-to-day variation | Variación diaria | Variación día a día | Variación de día a día"
        " | Variación entre días",
        Share(),
        "The standard deviation of a whole day's riders, as a share of their mean.",
    )
    departure_sd_min: float = setting(
        0,
        "Departure sd (min) | Departure standard deviation (min) | Dispatch sd (min)"
        " | Desviación de salida (min) | Desviación de la salida (min)"
        " | Desviación estándar de salida (min)",
        Number(0, 60),
        "How far trips leave their first station off their time, as a standard deviation.",
    )
    stop_time_s: float = setting(
        30,
        "Stop time (s) | Dwell time (s) | Tiempo de parada (s) | Tiempo por parada (s)",
        Number(0, 3600),
        "What an express saves at each station that it passes.",
    )
    holding_slack: float = setting(
        0.25,
        "Holding slack | Holgura | Holgura de retención | Holgura de regulación",
        Number(0, 10),
        "Standard deviations added to each segment's scheduled time, where there are timepoints.",
    )
    return_min: float | None = setting(
        None,
        "Return time (min) | Tiempo de regreso (min) | Tiempo de retorno (min)"
        " | Tiempo de vuelta (min)",
        Number(0, DAY_MIN),
        "With one direction, the minutes that a bus takes from the last station back to the first.",
        unset="the run time; 0 on a loop",
    )
    layover_min: float = setting(
        5,
        "Layover (min) | Descanso (min) | Tiempo de descanso (min) | Tiempo en terminal (min)",
        Number(0, DAY_MIN),
        "Minutes of rest before a bus can leave again.",
    )
    fleet: int | None = setting(
        None,
        "Fleet | Fleet size | Flota | Tamaño de la flota",
        Number(1, whole=True),
        "The buses that there are. calibrated, riano and min-wait keep within it.",
        unset="no limit",
    )
    platform_hours: float | None = setting(
        None,
        "Platform hours | Max platform hours | Hours budget | Vehicle hours | Horas de plataforma"
        " | Horas plataforma | Presupuesto de horas",
        Number(0, above=True),
        "The most hours for the day, from each pull-out to its pull-in. For calibrated.",
        unset="no limit",
    )
    depot_run_min: float | None = setting(
        None,
        "Depot run (min) | Depot time (min) | Garage run (min) | Pull-out time (min)"
        " | Recorrido al patio (min) | Recorrido a cochera (min) | Tiempo al patio (min)"
        " | Tiempo a cochera (min)",
        Number(0, DAY_MIN),
        "Minutes between the depot and any station where a trip starts or ends.",
        unset="no depot",
    )
    least_depot_stay_min: float = setting(
        30,
        "Least depot stay (min) | Min depot stay (min) | Minimum depot stay (min)"
        " | Estancia mínima en patio (min) | Estancia mínima en cochera (min)",
        Number(0, DAY_MIN),
        "A bus goes back to the depot between two trips if it can stay there this long.",
    )
    cost_per_bus: float | None = setting(
        None,
        "Cost per bus | Cost per vehicle | Costo por bus | Coste por bus | Costo por vehículo",
        Number(),
        "What one bus of the fleet costs for the day, in any currency.",
        unset="none",
    )
    cost_per_platform_hour: float | None = setting(
        None,
        "Cost per platform hour | Platform hour cost | Costo por hora de plataforma"
        " | Coste por hora de plataforma | Costo por hora plataforma",
        Number(),
        "What an hour costs from pull-out to pull-in, layover included.",
        unset="none",
    )
    cost_per_bus_hour: float | None = setting(
        None,
        "Cost per bus-hour | Cost per hour | Cost per vehicle-hour | Costo por hora-bus"
        " | Coste por hora-bus | Costo por bus-hora | Costo por hora | Coste por hora",
        Number(),
        "What an hour of running costs, in service or empty.",
        unset="none",
    )
    cost_per_bus_km: float | None = setting(
        None,
        "Cost per bus-km | Cost per km | Cost per vehicle-km | Costo por km-bus | Coste por km-bus"
        " | Costo por bus-km | Costo por km | Coste por km",
        Number(),
        "What a kilometre costs, in service or empty.",
        unset="none",
    )
    day_type: str | None = setting(
        None,
        "Day type | Type of day | Service day | Tipo de día | Día tipo",
        Text(),
        "The days that this timetable runs on: Weekday, Saturday, Sunday, or a name of your own.",
        unset="a weekday",
    )
    days_a_year: float | None = setting(
        None,
        "Days a year | Days per year | Annual days | Días al año | Días por año",
        Number(0, 366, above=True),
        "How many such days there are in a year.",
        unset="255 for Weekday, 52 for Saturday, 58 for Sunday",
    )
    use_rows_where: str | None = setting(
        None,
        "Use rows where | Filter | Rows where | Usar filas donde | Usar las filas donde | Filtro",
        Text(),
        "Picks rows in each tab that has such a column: Direction=0; Day type=Sat,Sun",
        unset="every row",
    )
    periods: str | None = setting(
        None,
        "Periods | Period names | Named periods | Periodos | Franjas | Franjas horarias",
        Text(),
        "Gives hours to periods that have only names: Early=5:00-7:00; AM Peak=7:00-9:00",
        unset="none",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.minimise == COST and not self.has_costs:
            cause = (
                "found cost, but no cost is set; expected Cost per bus, Cost per platform hour,"
                " Cost per bus-hour or Cost per bus-km above 0."
            )
            raise InputError([Problem(cause, "Minimise")])

    @property
    def costs(self) -> tuple[float | None, float | None, float | None]:
        """Per bus, per bus-hour and per bus-km."""
        return self.cost_per_bus, self.cost_per_bus_hour, self.cost_per_bus_km

    @property
    def has_costs(self) -> bool:
        return any((*self.costs, self.cost_per_platform_hour))

    @property
    def days_in_year(self) -> float | None:
        """`Days a year`, or else the usual number for the day type, if it has one."""
        usual = usual_day_type(self.day_type)
        return self.days_a_year or (usual.days_a_year if usual else None)

    @property
    def uses_ideal_assumptions(self) -> bool:
        """Whether riders come one by one, every day is alike and buses leave on time."""
        return all(getattr(self, key) == DEFAULTS[key] for key in TYPICAL_STREET)

    @property
    def allowed_missed(self) -> float:
        return round(1 - self.service_level, 12)

    @property
    def dispersion(self) -> float:
        """The variance of a count of riders over its mean."""
        return 2 * self.group_size - 1


SETTINGS, DEFAULTS = Settings.table(), Settings.defaults()

# A middling real line, for planners with no records to fit. docs/reality.md shows how near.
TYPICAL_STREET: dict[str, Any] = {"group_size": 2, "daily_variation": 0.07, "departure_sd_min": 0}
READING = "directions", "use_rows_where", "periods"  # these act as the tabs are read
