"""The latest batch in a folder, published as one GTFS feed."""

from contextlib import closing
from pathlib import Path

from xlbus.batch.folder import NETWORK
from xlbus.batch.ledger import Ledger
from xlbus.gtfs.exporting import calendar_warnings
from xlbus.gtfs.joining import joined_feed
from xlbus.gtfs.publisher import Publisher
from xlbus.gtfs.publishing import Published
from xlbus.model.errors import require
from xlbus.model.words import counted, listed
from xlbus.network.year import RouteDay
from xlbus.schedules.routes import plan_at


def publish_results(folder: Path, publisher: Publisher) -> Published:
    """Each result's Kept plan where it has one, and otherwise the plan that its tabs show."""
    paths, warnings = _latest_results(folder)
    plans = [plan_at(path) for path in paths]
    kept = [path.name for path, plan in zip(paths, plans, strict=True) if plan.line.kept_plan]
    if kept:
        warnings.append(
            "These are published as their Kept plan tabs have them, which may not be as the batch"
            f" planned them: {listed(kept)}."
        )
    feed = joined_feed([(plan.line, plan.timetable) for plan in plans], publisher)
    routes, day_types = map(set, zip(*(RouteDay.of(plan.line).key for plan in plans), strict=True))
    trips = sum(len(plan.timetable) for plan in plans)
    warnings += dict.fromkeys(text for plan in plans for text in calendar_warnings(plan.line))
    return Published(
        feed,
        f"{counted(len(routes), 'route')} and {counted(len(day_types), 'day type')},"
        f" {counted(trips, 'trip')}.",
        [*warnings, *publisher.warnings],
    )


def _latest_results(folder: Path) -> tuple[list[Path], list[str]]:
    """Those that the network workbook lists, and not what earlier batches left beside them."""
    with closing(Ledger(folder)) as ledger:
        records = ledger.records()
    listing = [record for record in records if record.route == NETWORK][-1:]
    require(
        listing and listing[0].figures and (folder / listing[0].file).exists(),
        f"The latest batch in {folder} left no network workbook. Run it again, and then export it.",
    )
    rows, warnings = listing[0].figures, []
    paths = [folder / file for _, _, file in rows if file]
    require(paths, f"The latest batch in {folder} planned no route.")
    if lacking := [name for name, _, file in rows if not file]:
        warnings.append(f"The feed lacks these, which were not planned: {listed(lacking)}.")
    if missing := [name for name, status, _ in rows if status == "misses target"]:
        warnings.append(f"These miss their service level: {listed(missing)}.")
    return paths, warnings
