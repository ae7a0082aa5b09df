"""What a worker does: bytes in, bytes out. It reads and writes no file of the batch."""

import hashlib
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import xlbus
from xlbus.batch.rows import MEASURES, Figures, Overrides
from xlbus.inputs import read_source
from xlbus.inputs.files.sources import Source
from xlbus.model.errors import XlbusError
from xlbus.report import measures

if TYPE_CHECKING:
    from xlbus.study.result import Study


class Planned(NamedTuple):
    workbook: bytes
    figures: Figures


def fingerprint(source: Source, overrides: Overrides) -> str:
    """A digest of all that a route's result depends on."""
    files = {"": source.workbook or b"", **source.csv_files}
    digests = sorted((name, hashlib.sha256(data).hexdigest()) for name, data in files.items())
    parts = xlbus.__version__, overrides, source.name, digests
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def plan_route(version: str, source: Source, overrides: Overrides) -> Planned | str:
    """The result, or why there is none. It raises only what should stop the whole batch."""
    require_version("A worker", xlbus.__version__, version)
    from xlbus.files import with_results
    from xlbus.report.tabs import result_tabs
    from xlbus.study import run
    from xlbus.xlsx.copies import marked_as_copy

    try:
        with _one_thread():
            study = run(read_source(source, overrides).line)
            remarks: list[str] = []
            workbook = with_results(study.line, result_tabs(study), remarks.append)
            return Planned(marked_as_copy(workbook, source.name), _figures(study, remarks))
    except XlbusError as error:
        return str(error)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        cause = traceback.format_exception_only(error)[0].strip()
        return f"A fault in xlbus ({Path(place.filename).name}, line {place.lineno}): {cause}"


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
    from xlbus.report.verdict import reservations

    total = study.outcome.total
    missed, stranded = total.missed, total.stranded
    measured: dict[str, Any] = measures.figures(MEASURES, study.lead)
    return Figures(
        route=study.line.name,
        method=study.plan.method,
        boarded=total.riders * (1 - stranded.mean) if stranded else 0.0,
        missed_low=missed.low if missed else None,
        missed_high=missed.high if missed else None,
        allowed_missed=study.line.settings.allowed_missed,
        target_met=bool(study.target_met),
        warnings=" ".join([*study.reasons, *reservations(study), *study.cautions, *remarks]),
        directions=len(study.line.directions),
        has_poor_fit=bool(study.line.poor_fits),
        **measured,
    )
