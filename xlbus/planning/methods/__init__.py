"""The one table of methods. Each is loaded when it is used, so that naming them costs nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from xlbus.model.kinds import Choice

if TYPE_CHECKING:
    from xlbus.planning.limits.dispatch import DispatchLimits
    from xlbus.planning.periods import TripsByPeriod

    Rule = Callable[[DispatchLimits, int | None], TripsByPeriod]


@dataclass(frozen=True)
class Method:
    """A way to make a timetable. All but `calibrated` are rules, which plan one direction."""

    summary: str
    rule: str = ""  # as module:function
    arguments: tuple[int, ...] = ()
    aliases: tuple[str, ...] = ()
    keeps_fleet: bool = False
    keeps_capacity: bool = False  # it never plans a period's load above the capacity

    def load(self) -> "Rule":
        return partial(resolve_name(f"{__name__}.{self.rule}"), *self.arguments)


METHODS = {
    "calibrated": Method(
        "The least that meets the service level in simulation",
        aliases=("calibrado", "calibrada"),
        keeps_fleet=True,
    ),
    "riano": Method(
        "Riaño and Acero's linear program", "riano:riano", aliases=("lp",), keeps_fleet=True
    ),
    "ceder1": Method("Ceder: the day's busiest segment", "ceder:ceder", (1,)),
    "ceder2": Method("Ceder: each period's busiest segment", "ceder:ceder", (2,)),
    "ceder3": Method(
        "Ceder: the mean load along the route", "ceder:ceder", (3,), keeps_capacity=True
    ),
    "ceder4": Method(
        "Ceder: a limited length is overloaded", "ceder:ceder", (4,), keeps_capacity=True
    ),
    "even-load": Method(
        "The same load on every bus, minute by minute",
        "even_load:even_load",
        aliases=("carga uniforme", "carga pareja", "carga equilibrada"),
    ),
    "min-wait": Method(
        "The shortest wait for the trips, by the square-root rule",
        "min_wait:min_wait",
        aliases=("minimum wait", "espera mínima", "mínima espera"),
        keeps_fleet=True,
    ),
}

METHOD_CHOICE = Choice({name: method.aliases for name, method in METHODS.items()})
