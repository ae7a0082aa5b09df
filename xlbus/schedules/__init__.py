"""Blocks and duties from any source: Trips and Places tabs, a feed, a route or a batch."""

import datetime
import os
import reprlib
from pathlib import Path

from xlbus.model.errors import InputError
from xlbus.schedules.sources import as_day, read_service_at
from xlbus.scheduling.schedule import Schedule


def schedule(
    source: str | os.PathLike[str], date: datetime.date | str | None = None, **settings: object
) -> Schedule:
    """Block a day's trips, and cut the drivers' duties. A GTFS feed needs its `date`.

    `settings` go by their names in Python, such as `most_pieces=3`. Raises InputError for bad
    input, and for work that no legal duty can cover.
    """
    if not isinstance(source, str | os.PathLike):
        expected = "the path of a workbook, a folder or a GTFS feed"
        raise InputError(f"source: found {reprlib.repr(source)}; expected {expected}.")
    overrides = [(key, "" if value is None else str(value)) for key, value in settings.items()]
    return Schedule.of(read_service_at(Path(os.fsdecode(source)), as_day(date), overrides))
