"""`xlbus batch`. It imports what it needs when run, so that `xlbus --help` stays quick."""

import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from xlbus.cli.options import Method, Sets, Trips, overrides

if TYPE_CHECKING:
    from rich.progress import Progress

    from xlbus.batch.rows import Row

_INTERRUPTED = 130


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
    method: Method = None,
    trips: Trips = None,
    sets: Sets = None,
) -> None:
    """Plan many routes, and sum them up in a network workbook."""
    from xlbus.batch.network import headline
    from xlbus.batch.runner import Batch
    from xlbus.batch.workers import starter

    changes, start = tuple(overrides(method, trips, sets)), starter(jobs, scheduler)
    with closing(Batch(inputs, output, changes, lambda text: _say(f"Warning: {text}"))) as routes:
        try:
            with _progress_bar() as bar:
                routes.run(start, _reporter(bar, len(routes.rows)))
        except KeyboardInterrupt:
            _say(f"Stopped. {headline(routes.rows)} The same command will do the rest.")
            raise typer.Exit(_INTERRUPTED) from None
    typer.echo(headline(routes.rows))
    if current := sum(row.was_current for row in routes.rows):
        typer.echo(f"Already up to date: {current:,}.")
    typer.echo(f"Wrote {output / str(routes.network_file)}")
    if any(row.failure for row in routes.rows):
        raise typer.Exit(1)


def _progress_bar() -> "Progress":
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    return progress.Progress(
        "Routes",
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )


def _reporter(bar: "Progress", total: int) -> "Callable[[Row], None]":
    """A function that reports a finished route: on the bar, or as a line in a log."""
    task = bar.add_task("", total=total)

    def finished(row: "Row") -> None:
        bar.advance(task)
        count = f"[{bar.tasks[0].completed:.0f}/{total}]"
        if row.failure:
            _say(f"{count} {row.path}: failed", *row.failure.splitlines())
        elif bar.disable and not row.was_current:
            _say(f"{count} {row.path}: {row.status}")

    return finished


def _say(*lines: str) -> None:
    print(*lines, sep="\n    ", file=sys.stderr, flush=True)  # which the bar keeps clear of
