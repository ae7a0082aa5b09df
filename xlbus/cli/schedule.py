"""`xlbus schedule`. It imports what it needs late, so that `xlbus --help` stays quick."""

import json
import time
from pathlib import Path
from typing import Annotated

import typer

from xlbus.cli.options import Sets, overrides, warn
from xlbus.cli.studies import spinner

_QUIET_S = 10


def schedule(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="INPUT",
            help="Trips and Places tabs or files, a GTFS feed, a batch's results, or a route.",
        ),
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT.xlsx", help="Write the results to this file."),
    ] = None,
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="The day whose trips to take.")
    ] = None,
    tods: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write TODS files for the feed here.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print JSON, and write no workbook without -o.")
    ] = False,
    sets: Sets = None,
) -> None:
    """Block buses across routes, and cut drivers' duties."""
    from xlbus import files
    from xlbus.inputs.origin import Origin
    from xlbus.report.schedule import figures
    from xlbus.schedules.sources import as_day, read_service_at
    from xlbus.schedules.tods_folder import check_folder, write_tods
    from xlbus.scheduling.schedule import Schedule

    day, remarks = as_day(date), []
    with spinner(_Log()) as progress:
        service = read_service_at(path, day, overrides(None, None, sets), progress)
        target = output or (path if Origin.of(service).workbook and not as_json else None)
        if target:
            files.check_output(service, target)
        if tods:
            check_folder(tods)
        result = Schedule.of(service, progress)
        if target:
            progress(f"Writing {target}")
            remarks += files.write_schedule(result, target)
        if tods:
            remarks += write_tods(result, day, tods)

    typer.echo(json.dumps(figures.as_json(result)) if as_json else figures.as_text(result))
    warn([*result.warnings, *remarks])
    if tods:
        typer.echo(f"Wrote the TODS files to {tods}", err=True)
    if target:
        typer.echo(f"Wrote the result tabs to {target}", err=True)
    elif not as_json:
        typer.echo("Add -o FILE.xlsx to write the results to a workbook.", err=True)


class _Log:
    """Shows progress where there is no terminal: a line now and then, once a run proves long."""

    def __init__(self) -> None:
        self._last = time.monotonic() - _QUIET_S / 2

    def __call__(self, step: str) -> None:
        if time.monotonic() > self._last + _QUIET_S:
            self._last = time.monotonic()
            typer.echo(step, err=True)
