"""`xlbus new`"""

from pathlib import Path
from typing import Annotated

import typer

from xlbus.cli.options import Sets, overrides, warn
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
    sets: Sets = None,
) -> None:
    """Make a workbook: blank, an example, or from CSV files."""
    from xlbus import files

    require(path.suffix.lower() == ".xlsx", f"{path}: the name must end in .xlsx.")
    require(not path.exists(), f"{path} already exists. Choose another name, or delete it first.")
    require(not (example and folder), "Give --example or --from, not both.")
    changes = overrides(None, None, sets)
    files.save(path, _from_folder(folder, changes) if folder else _ready_made(example, changes))
    typer.echo(f"Wrote {path}")


def _from_folder(folder: Path, changes: list[tuple[str, str]]) -> bytes:
    from xlbus.files import new_workbook
    from xlbus.inputs import read_source
    from xlbus.inputs.files.sources import Source

    reading = read_source(Source.at(folder), changes)
    warn(reading.line.warnings)
    return new_workbook(reading.entries)


def _ready_made(example: str | None, changes: list[tuple[str, str]]) -> bytes:
    """An example, or else the template."""
    from xlbus.examples import EXAMPLES, example_entries
    from xlbus.files import new_workbook
    from xlbus.inputs.tabs.settings import check_overrides

    settings = check_overrides(changes)
    if example is None:
        return new_workbook(None, **settings)
    if (name := example.casefold()) == "formulas":
        from xlbus.excel.formulas.example import formulas_workbook

        return formulas_workbook(**settings)
    names = ", ".join([*EXAMPLES, "formulas"])
    require(name in EXAMPLES, f'--example: found "{name}"; expected one of {names}.')
    return new_workbook(example_entries(name), **settings)
