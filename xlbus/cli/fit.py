"""`xlbus fit`"""

from pathlib import Path
from typing import Annotated

import typer

from xlbus.cli.options import Sets, overrides, warn
from xlbus.model.errors import require


def fit(
    visits: Annotated[
        Path,
        typer.Argument(
            metavar="VISITS",
            help="A row for each bus at each stop: a CSV file, a workbook, or a TIDES or"
            " GTFS-ride folder or zip.",
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The new .xlsx file.")],
    sets: Sets = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column",
            metavar='"NAME=HEADING"',
            help="The heading of date, trip, station, departed, boardings, alightings, route,"
            " direction, scheduled or arrived, where it is not recognised. Repeat it for several.",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Make a workbook from a counter's records, and check the model on them."""
    from xlbus.files import save
    from xlbus.fitting import fit_records

    require(output.suffix.lower() == ".xlsx", f"{output}: a workbook's name must end in .xlsx.")
    require(not output.exists(), f"{output} already exists. Give another name, or delete it.")
    headings = {}
    for text in columns or ():
        name, _, heading = (part.strip() for part in text.partition("="))
        expected = 'expected NAME=HEADING, such as "boardings=Ons"'
        require(heading, f'--column: found "{text}"; {expected}.')
        headings[name] = heading
    fitted = fit_records(visits, overrides(None, None, sets), headings)
    save(output, fitted.workbook)
    warn(fitted.warnings)
    typer.echo(fitted.summary)
    typer.echo(f"Wrote {output}. Its Backtest tab has the figures, and it is ready for xlbus run.")
