"""Invented routes: the three scenarios of Riaño and Acero's paper, whose own line is not
available, and a route in both directions."""

from xlbus.examples import demand, trunk, two_way
from xlbus.inputs.entries import Entries
from xlbus.model.errors import require
from xlbus.model.settings import BANDS, BOTH, TYPICAL_STREET

EXAMPLES = {
    "realistic": "A trunk line through a city centre",
    "decreasing": "Boardings fall along the line",
    "increasing": "Boardings rise along the line",
    "two-way": "Both directions, with opposite peaks",
}
SCENARIOS = {
    "realistic": demand.commuting,
    "decreasing": demand.decreasing,
    "increasing": demand.increasing,
}

_SYNTHETIC = "Synthetic example: every place and figure is invented."


def example_entries(name: str) -> Entries:
    require(name in EXAMPLES, f"There is no example {name!r}; choose from {', '.join(EXAMPLES)}.")
    stations = trunk if name in SCENARIOS else two_way
    tables = {"route": stations.route(), "travel_times": stations.travel_times()}
    settings = {"route_name": f"{name.capitalize()} example (synthetic)", "capacity": 160}
    if name in SCENARIOS:
        tables["demand"] = demand.table(SCENARIOS[name])
    else:
        tables["demand"] = two_way.demand()
        settings |= {"capacity": 70, "directions": BOTH, "headways": BANDS, "rounding_s": 60}
        settings |= TYPICAL_STREET
    if name in ("realistic", "two-way"):
        tables["timetable"] = stations.timetable()
    notes = dict.fromkeys(["settings", *tables], _SYNTHETIC)
    notes["demand"] += f" {EXAMPLES[name]}."
    return Entries(settings, tables, notes)
