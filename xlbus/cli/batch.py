"""`xlbus batch`. It imports what it needs when run, so that `xlbus --help` stays quick."""

import json
import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from xlbus.cli.options import Method, Sets, Trips, overrides

if TYPE_CHECKING:
    from rich.progress import Progress

    from xlbus.batch.rows import Report, Step

_INTERRUPTED = 130
_AMOUNT = ": a number, today, or a share of today's such as 90%."


def batch(
    inputs: Annotated[
        list[Path],
        typer.Argument(
            metavar="INPUT",
            help="Workbooks, folders of CSV files, or folders of either.",
            readable=False,  # one that cannot be read is a failed route, and the rest go on
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where the results go.")
    ],
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Routes at a time. By default, one for each core."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    hours: Annotated[
        str | None, typer.Option(metavar="H", help=f"Share so many platform hours a year{_AMOUNT}")
    ] = None,
    fleet: Annotated[
        str | None, typer.Option(metavar="N", help=f"Share so many buses{_AMOUNT}")
    ] = None,
    budget: Annotated[
        str | None, typer.Option(metavar="MONEY", help=f"Share so much money a year{_AMOUNT}")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
    method: Method = None,
    trips: Trips = None,
    sets: Sets = None,
) -> None:
    """Plan many routes, each to its own target or all on one budget, and sum them up."""
    from xlbus.batch import data
    from xlbus.batch.network import headline
    from xlbus.batch.runner import Batch
    from xlbus.batch.workers import starter
    from xlbus.network.budget import Asked

    changes, start = tuple(overrides(method, trips, sets)), starter(jobs, scheduler)
    asked = Asked.parse(fleet, hours, budget, names=("--fleet", "--hours", "--budget"))
    routes = Batch(inputs, output, changes, lambda text: _say(f"Warning: {text}"), asked)
    with closing(routes):
        try:
            with _progress_bar() as bar:
                routes.run(start, _reporter(bar))
        except KeyboardInterrupt:
            _say(f"Stopped. {headline(routes.rows)} The same command will do the rest.")
            raise typer.Exit(_INTERRUPTED) from None
    if as_json:
        typer.echo(json.dumps(data.as_json(routes.rows)))
    typer.echo(routes.summary, err=as_json)
    if current := sum(row.was_current for row in routes.rows):
        typer.echo(f"Already up to date: {current:,}.", err=as_json)
    typer.echo(f"Wrote {output / str(routes.network_file)}", err=as_json)
    if any(row.failure for row in routes.rows):
        raise typer.Exit(1)


def _progress_bar() -> "Progress":
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    return progress.Progress(
        "{task.description}",
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )


def _reporter(bar: "Progress") -> "Report":
    """A function that reports each step: on the bar, or as a line in a log."""
    from xlbus.batch.rows import RESULTS

    task = bar.add_task("Starting", total=None)

    def report(step: "Step") -> None:
        stage, done, total, row = step
        if bar.tasks[0].description != stage:
            bar.reset(task, description=stage)
        bar.update(task, completed=done, total=total)
        count = f"[{done}/{total}] {row.path}"
        if stage == RESULTS and row.failure:
            _say(f"{count}: failed", *row.failure.splitlines())
        elif bar.disable and not row.was_current:
            _say(f"{count}: {row.status}" if stage == RESULTS else f"{stage} {count}")

    return report


def _say(*lines: str) -> None:
    print(*lines, sep="\n    ", file=sys.stderr, flush=True)  # which the bar keeps clear of
