"""What a worker does: bytes in, bytes out. It reads and writes no file of the batch."""

import hashlib
import json
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import xlbus
from xlbus.batch.rows import MEASURES, Figures, Overrides
from xlbus.inputs import read_source
from xlbus.inputs.files.sources import Source
from xlbus.model.errors import XlbusError
from xlbus.model.line import Line
from xlbus.network.year import Day, RouteDay
from xlbus.report import measures

if TYPE_CHECKING:
    from xlbus.study.result import Scored, Study


Result = TypeVar("Result")

_OF_A_DAY = [measure for measure in MEASURES if measure.key in Day._fields]


class Input(NamedTuple):
    name: str  # of its file or folder
    line: Line


class Planned(NamedTuple):
    workbook: bytes
    figures: Figures


def fingerprint(source: Source, *others: object) -> str:
    """A digest of all that a route's result depends on: its input, and any plain values."""
    files = {"": source.workbook or b"", **source.csv_files}
    digests = sorted((name, hashlib.sha256(data).hexdigest()) for name, data in files.items())
    parts = xlbus.__version__, others, source.name, digests
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def task(work: Callable[..., Result]) -> Callable[..., Result | str]:
    """Turn work on a route into a task on its bytes, which gives its result or why there is none.

    The task raises only what should stop the whole batch.
    """

    @wraps(work)
    def on_input(version: str, source: Source, overrides: Overrides, *more: Any) -> Result | str:
        require_version("A worker", xlbus.__version__, version)
        try:
            with _one_thread():
                return work(Input(source.name, read_source(source, overrides).line), *more)
        except XlbusError as error:
            return str(error)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            cause = traceback.format_exception_only(error)[0].strip()
            return f"A fault in xlbus ({Path(place.filename).name}, line {place.lineno}): {cause}"

    return on_input


@task
def plan_route(route: Input) -> Planned:
    from xlbus.study import run

    return planned(route, run(route.line))


def planned(route: Input, study: "Study", *notes: str) -> Planned:
    """The route's own input tabs with a study's results. `notes` are for that workbook alone."""
    from xlbus.files import with_results
    from xlbus.report.tabs import result_tabs
    from xlbus.xlsx.copies import marked_as_copy

    remarks: list[str] = []
    tabs = result_tabs(replace(study, cautions=(*study.cautions, *notes)))
    workbook = with_results(route.line, tabs, remarks.append)
    return Planned(marked_as_copy(workbook, route.name), _figures(study, remarks))


def day_of(scored: "Scored") -> Day:
    total = scored.outcome.total
    measured: dict[str, Any] = measures.figures(_OF_A_DAY, scored)
    boarded = total.riders * (1 - total.stranded.mean) if total.stranded else 0.0
    return Day(boarded=boarded, **measured)


def require_version(who: str, found: object, expected: str) -> None:
    if found != expected:
        has = f"has xlbus {found}" if isinstance(found, str) else "cannot import xlbus"
        raise XlbusError(f"{who} {has}, and this batch is run by {expected}. Install that one.")


def import_libraries() -> None:
    import xlbus.study  # noqa: F401


def compile_kernels() -> None:
    """Compile the simulator in one worker of a machine. The others load it from disk."""
    from xlbus.study import warm_up

    warm_up.compile_kernels()


@contextmanager
def _one_thread() -> Iterator[None]:
    from xlbus.simulation.days import THREADS

    token = THREADS.set(1)
    try:
        yield
    finally:
        THREADS.reset(token)


def _figures(study: "Study", remarks: list[str]) -> Figures:
    from xlbus.report.data import as_json
    from xlbus.report.verdict import reservations

    missed, route = study.outcome.total.missed, RouteDay.of(study.line)
    measured: dict[str, Any] = measures.figures(MEASURES, study.lead)
    return Figures(
        route=study.line.name,
        method=study.plan.method,
        boarded=day_of(study.lead).boarded,
        missed_low=missed.low if missed else None,
        missed_high=missed.high if missed else None,
        allowed_missed=study.line.settings.allowed_missed,
        target_met=bool(study.target_met),
        warnings=" ".join([*study.reasons, *reservations(study), *study.cautions, *remarks]),
        directions=len(study.line.directions),
        has_poor_fit=bool(study.line.poor_fits),
        day_type=route.day_type,
        days_a_year=route.days_a_year,
        todays_figures=day_of(study.today) if study.today else None,
        json=json.dumps(as_json(study)),
        **measured,
    )
