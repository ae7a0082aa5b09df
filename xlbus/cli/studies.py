"""`run`, `simulate` and `compare`, which differ only in the study that they make."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from xlbus.cli.options import Method, Sets, Trips, overrides, warn
from xlbus.model.progress import Progress, silent

COMMANDS = {
    "run": "Plan and simulate, beside the Timetable tab.",
    "simulate": "Score the Kept plan tab beside Timetable, or else Timetable.",
    "compare": "As run, with every method and the Trade-off tab.",
}


def study(
    context: typer.Context,
    path: Annotated[
        Path, typer.Argument(metavar="INPUT", help="A workbook, or a folder of CSV files.")
    ],
    method: Method = None,
    trips: Trips = None,
    sets: Sets = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT.xlsx", help="Write the results to a copy."),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print JSON, and write no file without -o.")
    ] = False,
) -> None:
    from xlbus import files
    from xlbus.inputs import read_path
    from xlbus.inputs.tabs.settings import asks_for_plan

    changes = overrides(method, trips, sets)
    line = read_path(path, changes)
    target = output or (None if as_json or path.is_dir() else path)
    if target:
        files.check_output(line, target)

    from xlbus.report import data, terminal
    from xlbus.study import compare, run, score

    remarks = []
    with spinner() as progress:
        if context.info_name == "simulate":
            result = score(line, progress, beside_method=asks_for_plan(changes))
        else:
            result = (run if context.info_name == "run" else compare)(line, progress)
        if target:
            progress(f"Writing {target}")
            remarks = files.write_results(result, target)

    typer.echo(json.dumps(data.as_json(result)) if as_json else terminal.short_summary(result))
    warn([*result.warnings, *remarks])
    if target:
        typer.echo(f"Wrote the result tabs to {target}", err=True)
    elif not as_json:
        typer.echo("Add -o FILE.xlsx to write the results to a workbook.", err=True)


@contextmanager
def spinner(otherwise: Progress = silent) -> Iterator[Progress]:
    """Shows each step on a terminal."""
    if not sys.stderr.isatty():
        yield otherwise
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("Starting") as status:
        yield lambda step: status.update(Text(step))
