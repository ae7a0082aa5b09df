"""`xlbus new`"""

from pathlib import Path
from typing import Annotated

import typer

from xlbus.model.errors import require


def new(
    path: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="The workbook to make.")],
    example: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="realistic, decreasing, increasing, two-way or formulas."
        ),
    ] = None,
    folder: Annotated[
        Path | None, typer.Option("--from", metavar="FOLDER", help="Fill it from CSV files.")
    ] = None,
) -> None:
    """Make a workbook: blank, an example, or from CSV files."""
    from xlbus import files

    require(path.suffix.lower() == ".xlsx", f"{path}: the name must end in .xlsx.")
    require(not path.exists(), f"{path} already exists. Choose another name, or delete it first.")
    require(not (example and folder), "Give --example or --from, not both.")
    if folder:
        from xlbus.inputs import read_source
        from xlbus.inputs.files.sources import Source

        reading = read_source(Source.at(folder))
        for warning in reading.line.warnings:
            typer.echo(f"Warning: {warning}", err=True)
        book = files.new_workbook(reading.entries)
    else:
        book = files.new_workbook(None) if example is None else _example(example.casefold())
    files.save(path, book)
    typer.echo(f"Wrote {path}")


def _example(name: str) -> bytes:
    from xlbus.examples import EXAMPLES, example_entries
    from xlbus.files import new_workbook

    if name == "formulas":
        from xlbus.excel.formulas.example import formulas_workbook

        return formulas_workbook()
    names = ", ".join([*EXAMPLES, "formulas"])
    require(name in EXAMPLES, f'--example: found "{name}"; expected one of {names}.')
    return new_workbook(example_entries(name))
