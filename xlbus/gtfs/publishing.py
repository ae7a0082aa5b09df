"""Which trips an export publishes, and what the planner should hear before it goes out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from xlbus.gtfs.exporting import calendar_warnings, check_stops, is_exported, write_feed
from xlbus.gtfs.publisher import Publisher
from xlbus.inputs.grid import Grid
from xlbus.inputs.reader import read_even_without_riders
from xlbus.inputs.tabs.settings import asks_for_plan
from xlbus.model.errors import InputError, Problem, require
from xlbus.model.line import Line
from xlbus.model.timetable import Timetable
from xlbus.planning.plans import KEPT_PLAN, OWN_TIMETABLE, Plan
from xlbus.study import run, score, typed_plan
from xlbus.study.kept import vehicle_warnings

_ORIGINS = {KEPT_PLAN: "of the Kept plan tab", OWN_TIMETABLE: "of the Timetable tab"}
_AFRESH = (
    "There is no Kept plan, so the route was planned afresh. To publish exactly the plan on the"
    " result tabs, run xlbus keep first."
)
_NO_RIDERS_NEEDED = "To publish the Timetable tab, which needs no riders, add --timetable."


class Published(NamedTuple):
    feed: bytes
    summary: str
    warnings: list[str]


def check_feed_path(path: Path) -> None:
    require(path.suffix.lower() == ".zip", f"{path}: a feed's name must end in .zip.")
    require(
        not path.is_file() or not path.stat().st_size or is_exported(path),
        f"{path} already exists, and xlbus did not write it. Give another name, or delete it.",
    )


def publish(
    grids: Mapping[str, Grid],
    name: str,
    publisher: Publisher,
    overrides: Sequence[tuple[str, str]] = (),
    today: bool = False,
) -> Published:
    """A feed of the kept plan, or else of a new one. With `today`, of the Timetable tab."""
    require(not (today and asks_for_plan(overrides)), "--timetable takes no method and no trips.")
    if today:
        grids = {key: grid for key, grid in grids.items() if key != "kept_plan"}
    line, lack = read_even_without_riders(grids, name, overrides)
    require(
        not (line.kept_plan and asks_for_plan(overrides)),
        "Export publishes the Kept plan tab as it stands, so it takes no method and no trips. Run"
        " with those, and keep that plan.",
    )
    check_stops(line)  # before the wait for a plan
    plan, warnings = _typed(line, lack) if today or line.kept_plan else _planned(line, lack)
    origin = _ORIGINS.get(plan.method, f"by {plan.method}")
    return Published(
        write_feed(line, plan.timetable, publisher),
        f"{line.name}, {plan.trips:,} trips {origin}.",
        [*warnings, *calendar_warnings(line), *publisher.warnings],
    )


def _typed(line: Line, lack: InputError | None) -> tuple[Plan, list[str]]:
    if not lack:
        study = score(replace(line, own_timetable=Timetable()) if line.kept_plan else line)
        return study.plan, list(study.warnings)
    plan = typed_plan(line)
    unchecked = f"The trips were not simulated, so they may leave riders behind. {lack.problems[0]}"
    return plan, [*line.warnings, *vehicle_warnings(line, plan), unchecked]


def _planned(line: Line, lack: InputError | None) -> tuple[Plan, list[str]]:
    if lack:
        advice = [Problem(_NO_RIDERS_NEEDED)] if line.own_timetable else []
        raise InputError([*lack.problems, *advice])
    study = run(line)
    return study.plan, [*study.warnings, _AFRESH]
