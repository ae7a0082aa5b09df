"""Where a study's timetable came from, and what it was asked to do."""

from xlbus.model.line import Line
from xlbus.model.settings import BANDS, BUSES, CLOCK_FACE, COST, HOURS, TRIPS, WAIT
from xlbus.planning.methods import METHODS
from xlbus.planning.plans import CALIBRATED, KEPT_PLAN, OWN_TIMETABLE
from xlbus.study.result import Study

_TABS = {OWN_TIMETABLE: "From the Timetable tab.", KEPT_PLAN: "From the Kept plan tab."}
_AIMS = {
    TRIPS: "The fewest trips that meet the service level in simulation.",
    BUSES: "The fewest buses, and then the fewest platform hours, that meet the service level in"
    " simulation.",
    HOURS: "The fewest platform hours, and then the fewest buses, that meet the service level in"
    " simulation.",
    COST: "The lowest cost that meets the service level in simulation.",
    WAIT: "The shortest wait that the budget can buy, with the service level met in simulation.",
}
_HEADWAYS = {
    BANDS: "Headways are in bands, and change only where that pays.",
    CLOCK_FACE: "Headways divide the hour, so the minutes past it repeat.",
}


def made_by(study: Study) -> str:
    name, line = study.plan.method, study.line
    if name in _TABS:
        return _TABS[name]
    if name != CALIBRATED:
        return f"Method {name}. {METHODS[name].summary}."
    aim = _AIMS[line.minimised]
    if line.settings.trips and line.minimised == TRIPS:
        aim = "The trips that Trips fixes, timed for riders."
    sentences = f"Method {name}.", aim, _budget(line), _HEADWAYS.get(line.settings.headways)
    return " ".join(filter(None, sentences))


def _budget(line: Line) -> str | None:
    settings = line.settings
    if settings.platform_hours:
        return f"It may take at most {settings.platform_hours:,g} platform hours."
    if line.minimised == WAIT and not (settings.trips or settings.fleet):
        return "The budget is today's buses and platform hours."
    return None
