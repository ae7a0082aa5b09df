"""`xlbus fit`"""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from xlbus.cli.options import Sets, overrides, warn
from xlbus.model.errors import InputError, require
from xlbus.model.words import counted

_REPORT = "fit report.txt"


def fit(
    visits: Annotated[
        Path,
        typer.Argument(
            metavar="VISITS",
            help="A row for each bus at each stop: a CSV file, a workbook, or a TIDES or"
            " GTFS-ride folder or zip.",
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The new .xlsx file, or with --each a folder.")
    ],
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
    each: Annotated[
        bool, typer.Option("--each", help="Make a workbook for each route and day type.")
    ] = False,
) -> None:
    """Make a workbook from a counter's records, and check the model on them."""
    from xlbus.files import save
    from xlbus.fitting import fit_records

    headings = {}
    for text in columns or ():
        name, _, heading = (part.strip() for part in text.partition("="))
        expected = 'expected NAME=HEADING, such as "boardings=Ons"'
        require(heading, f'--column: found "{text}"; {expected}.')
        headings[name] = heading
    if each:
        _fit_each(visits, output, overrides(None, None, sets), headings)
        return
    require(output.suffix.lower() == ".xlsx", f"{output}: a workbook's name must end in .xlsx.")
    require(not output.exists(), f"{output} already exists. Give another name, or delete it.")
    fitted = fit_records(visits, overrides(None, None, sets), headings)
    save(output, fitted.workbook)
    warn(fitted.warnings)
    typer.echo(fitted.summary)
    typer.echo(f"Wrote {output}. Its Backtest tab has the figures, and it is ready for xlbus run.")


def _fit_each(
    visits: Path, folder: Path, sets: Iterable[tuple[str, str]], headings: dict[str, str]
) -> None:
    from xlbus.files import save
    from xlbus.fitting.each import fit_each
    from xlbus.inputs.tabs.settings import check_overrides
    from xlbus.visits.account import Account

    is_new = not any(folder.iterdir()) if folder.is_dir() else not folder.exists()
    require(folder.suffix.lower() != ".xlsx", f"{folder}: with --each, -o names a folder.")
    require(is_new, f"{folder} already exists, and is no empty folder. Give another name.")
    account, failed, fitted = Account(), [], []
    for name, result in fit_each(visits, check_overrides(sets), headings, account):
        _make(folder)
        if isinstance(result, InputError):
            failed.append(f"{name}: {result}")
            typer.echo(f"{name}: not fitted")
        else:
            save(folder / f"{name}.xlsx", result.workbook)
            remarks = [*result.warnings, *result.doubts]
            fitted.append("\n  ".join([f"{name}.xlsx", *remarks]))
            typer.echo(f"{name}: fitted, with {counted(len(remarks), 'warning')}")
    whole = [str(account), *account.warnings]
    parts = {"Not fitted": failed, "The export": whole, "Fitted": fitted}
    report = "\n\n".join("\n".join([title, *lines]) for title, lines in parts.items() if lines)
    require(failed or fitted, "Found no usable day: no row is a visit of a bus in service.")
    save(folder / _REPORT, f"{report}\n".encode())
    warn([*account.warnings, *failed])
    typer.echo(f"Wrote {counted(len(fitted), 'workbook')} to {folder}. See {_REPORT} there.")
    if failed:
        raise typer.Exit(1)


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be made ({error.strerror}).") from None
