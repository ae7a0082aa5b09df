"""The settings of a schedule: the depot, the agency's rules for drivers, and prices."""

from dataclasses import dataclass

from xlbus.model import limits
from xlbus.model.clock import DAY_MIN
from xlbus.model.kinds import Choice, Number, Text
from xlbus.model.settings import SETTINGS
from xlbus.model.settings_tab import SettingsTab, setting

NEW, BY_ROUTE, TODAY = "new", "by route", "today"
_MINUTES = Number(0, limits.HOURS * 60)
_SOME_MINUTES = Number(0, limits.HOURS * 60, above=True)


def _names_of(key: str) -> str:
    """The names of one of a route's settings."""
    return " | ".join((SETTINGS[key].name, *SETTINGS[key].aliases))


@dataclass(frozen=True, kw_only=True)
class Rules(SettingsTab):
    """The scheduler's choices. Each field is a row of the Settings tab."""

    depot: str | None = setting(
        None,
        "Depot | Garage | Yard | Cochera | Patio | Depósito | Garaje",
        Text(),
        "The place where buses are kept and drivers sign on.",
        unset="the place where most trips start",
    )
    blocks: str = setting(
        NEW,
        "Blocks | Blocking | Vehicle blocks | Bloques | Servicios de vehículo",
        Choice(
            {
                NEW: ("anew", "interlined", "nuevos", "nuevo"),
                BY_ROUTE: ("per route", "no interlining", "por ruta", "por línea"),
                TODAY: ("today's", "current", "existing", "keep", "hoy", "actuales", "actual"),
            }
        ),
        "new lets a bus change routes, and by route does not. today keeps the Block column.",
    )
    layover_min: float = setting(
        5,
        _names_of("layover_min"),
        Number(0, DAY_MIN),
        "The least time that a bus stands between two trips, unless it runs through today.",
    )
    least_depot_stay_min: float = setting(
        30,
        _names_of("least_depot_stay_min"),
        Number(0, DAY_MIN),
        "A bus goes back to the depot between two trips if it can stay there this long.",
    )
    empty_speed_kmh: float = setting(
        23,
        "Empty speed (km/h) | Empty speed | Deadhead speed (km/h) | Deadhead speed"
        " | Velocidad en vacío (km/h) | Velocidad en vacío",
        Number(1, 300),
        "As the crow flies, between places that the Empty runs tab leaves out.",
    )
    sign_on_min: float = setting(
        10,
        "Sign-on (min) | Report time (min) | Sign-on time (min) | Toma de servicio (min)"
        " | Presentación (min)",
        _MINUTES,
        "Paid time at the depot before a driver sets out.",
    )
    most_pieces: int = setting(
        4,
        "Most pieces | Max pieces | Maximum pieces | Máximo de piezas | Piezas máximas",
        Number(1, 12, whole=True),
        "The most pieces in a duty. A piece is a spell on one bus.",
    )
    shortest_break_min: float = setting(
        30,
        "Shortest break (min) | Min break (min) | Minimum break (min) | Meal break (min)"
        " | Descanso mínimo (min)",
        Number(1, DAY_MIN),
        "A rest between two pieces is a break if it is this long.",
    )
    longest_stretch_min: float = setting(
        300,
        "Longest stretch (min) | Max stretch (min) | Max time without a break (min)"
        " | Tramo máximo (min) | Trabajo continuo máximo (min)",
        _SOME_MINUTES,
        "The longest time without a break.",
    )
    longest_paid_break_min: float = setting(
        60,
        "Longest paid break (min) | Max paid break (min) | Descanso pagado máximo (min)",
        _MINUTES,
        "A longer rest is unpaid, all of it.",
    )
    longest_spread_min: float = setting(
        750,
        "Longest spread (min) | Max spread (min) | Spreadover (min) | Amplitud máxima (min)",
        _SOME_MINUTES,
        "The longest time from signing on to the end of a duty.",
    )
    longest_work_min: float = setting(
        600,
        "Longest work (min) | Max work (min) | Max working time (min) | Trabajo máximo (min)"
        " | Jornada máxima (min)",
        _SOME_MINUTES,
        "The longest spread, less unpaid rests.",
    )
    guaranteed_pay_min: float = setting(
        480,
        "Guaranteed pay (min) | Guarantee (min) | Minimum pay (min) | Pago garantizado (min)"
        " | Jornada garantizada (min)",
        _MINUTES,
        "Every duty is paid at least this.",
    )
    overtime_rate: float = setting(
        1.5,
        "Overtime rate | Overtime | Overtime factor | Tarifa de horas extra"
        " | Factor de horas extra",
        Number(1, 10),
        "The minutes paid for each minute of work beyond the guarantee.",
    )
    cost_per_bus: float | None = setting(
        None,
        _names_of("cost_per_bus"),
        Number(),
        "What one bus of the fleet costs for the day, in any currency.",
        unset="none",
    )
    cost_per_paid_hour: float | None = setting(
        None,
        "Cost per paid hour | Cost per pay hour | Wage | Costo por hora pagada"
        " | Coste por hora pagada",
        Number(),
        "What an hour of a driver's pay costs.",
        unset="none",
    )
    seed: int = setting(
        1,
        _names_of("seed"),
        SETTINGS["seed"].kind,
        "The same seed gives the same duties. Another may find slightly cheaper ones.",
    )
