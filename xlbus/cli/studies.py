"""`run`, `simulate` and `compare`, which differ only in the study that they make."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from xlbus.cli.options import Method, Sets, Trips, overrides
from xlbus.model.errors import require
from xlbus.model.progress import Progress, silent

COMMANDS = {
    "run": "Plan and simulate, beside riano, ceder2 and the Timetable tab.",
    "simulate": "Score the Timetable tab. With --method or --trips, set such a plan beside it.",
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
    from xlbus.inputs import read_source
    from xlbus.inputs.files.sources import Source

    source = Source.at(path)
    if output:
        _check_output(output, path)
    target = output or (None if as_json or source.workbook is None else path)
    reading = read_source(source, overrides(method, trips, sets))

    from xlbus.report import data, tabs, text
    from xlbus.study import compare, run, score

    with _spinner() as progress:
        if context.info_name == "simulate":
            result = score(reading.line, progress, beside_method=bool(method or trips))
        else:
            result = (run if context.info_name == "run" else compare)(reading.line, progress)
        if target:
            progress(f"Writing {target}")
            book = files.with_results(source, reading, tabs.result_tabs(result))
            require(
                output or Source.at(path) == source,
                f"{path} was saved again while xlbus worked, and is left as it is. Run once more.",
            )
            files.save(target, book)

    typer.echo(json.dumps(data.as_json(result)) if as_json else text.short_summary(result))
    for warning in result.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    if target:
        typer.echo(f"Wrote the result tabs to {target}", err=True)
    elif not as_json:
        typer.echo("Add -o FILE.xlsx to write the results to a workbook.", err=True)


def _check_output(output: Path, path: Path) -> None:
    """Excel refuses a file whose name disagrees with its contents about macros."""
    suffix = ".xlsm" if path.is_file() and path.suffix.lower() == ".xlsm" else ".xlsx"
    require(output.suffix.lower() == suffix, f"-o {output}: the name must end in {suffix}.")
    require(output.parent.is_dir(), f"-o {output}: there is no folder {output.parent}.")


@contextmanager
def _spinner() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield silent
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("Starting") as status:
        yield lambda step: status.update(Text(step))
