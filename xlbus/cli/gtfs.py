"""`xlbus gtfs`. Each command imports what it needs, so that `xlbus --help` stays quick."""

import datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from xlbus.cli.options import Method, Sets, Trips, overrides, warn
from xlbus.model.errors import InputError, require

app = typer.Typer(help="Take a route from a GTFS feed, or publish a plan.", no_args_is_help=True)

_DATE = "YYYY-MM-DD"


@app.command("import")
def import_(
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A GTFS zip file, or its folder.")],
    route: Annotated[
        list[str],
        typer.Option(
            metavar="ID", help="The route's id or public number. Repeat it to join several."
        ),
    ],
    date: Annotated[str, typer.Option(metavar=_DATE, help="The day whose service to take.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The new .xlsx file.")],
    direction: Annotated[
        str, typer.Option(metavar="0|1|both", help="The feed's direction_id, or both.")
    ] = "0",
    cv: Annotated[float, typer.Option(help="Assume that each sd is this times its mean.")] = 0.2,
) -> None:
    """Start a workbook with a route's stations, travel times and timetable."""
    from xlbus.files import new_workbook, save
    from xlbus.gtfs.importing import import_route

    require(output.suffix.lower() == ".xlsx", f"{output}: a workbook's name must end in .xlsx.")
    require(not output.exists(), f"{output} already exists. Give another name, or delete it.")
    imported = import_route(feed, route, direction, _day("--date", date), cv)
    save(output, new_workbook(imported.entries))
    warn(imported.warnings)
    typer.echo(imported.summary)
    typer.echo(f"Wrote {output}. Fill in Capacity on its Settings tab, and the Counts tab.")


@app.command()
def export(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="INPUT", help="A workbook, a folder of CSV files, or a batch's results."
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The .zip file to write.")],
    method: Method = None,
    trips: Trips = None,
    sets: Sets = None,
    own: Annotated[
        bool, typer.Option("--timetable", help="Publish the Timetable tab, and plan nothing.")
    ] = False,
    agency: Annotated[str | None, typer.Option(metavar="NAME", help="Who runs the route.")] = None,
    url: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Its website.")] = None,
    timezone: Annotated[
        str | None, typer.Option(metavar="ZONE", help="Its time zone, such as America/Bogota.")
    ] = None,
    start: Annotated[str | None, typer.Option(metavar=_DATE, help="First day of service.")] = None,
    end: Annotated[str | None, typer.Option(metavar=_DATE, help="Last day of service.")] = None,
) -> None:
    """Write the kept plan as a GTFS feed. With none, plan the route first."""
    from xlbus.batch.ledger import LEDGER_FILE
    from xlbus.files import save
    from xlbus.gtfs.publisher import Publisher
    from xlbus.gtfs.publishing import check_feed_path, publish
    from xlbus.inputs.files.sources import Source

    check_feed_path(output)
    given: dict[str, Any] = {"agency": agency, "url": url, "timezone": timezone}
    given |= {key: _day(f"--{key}", day) for key, day in [("start", start), ("end", end)] if day}
    publisher = Publisher(**{key: value for key, value in given.items() if value is not None})
    changes = overrides(method, trips, sets)
    if (source / LEDGER_FILE).is_file():
        from xlbus.batch.feed import publish_results

        as_it_is = "A batch's results are published as they stand, with no settings or --timetable."
        require(not (changes or own), as_it_is)
        published = publish_results(source, publisher)
    else:
        inputs = Source.at(source)
        published = publish(inputs.grids(), inputs.name, publisher, changes, today=own)
    save(output, published.feed)
    warn(published.warnings)
    typer.echo(f"Wrote {output}: {published.summary}")


def _day(option: str, text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(f"{option}: found {text!r}; expected a date such as 2025-01-31.") from None
