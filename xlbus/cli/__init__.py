"""The command line. Each command imports what it needs, so that `xlbus --help` stays quick."""

import atexit
import gc
import io
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from xlbus import __version__
from xlbus.cli import batch, fit, gtfs, keep, new, schedule, studies
from xlbus.excel.addin import commands as addin
from xlbus.model.errors import InputError, XlbusError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(new.new)
app.command()(fit.fit)
for name, summary in studies.COMMANDS.items():
    app.command(name, help=summary)(studies.study)
app.command()(keep.keep)
app.command()(batch.batch)
app.command()(schedule.schedule)
app.add_typer(gtfs.app, name="gtfs")
app.add_typer(addin.app, name="addin")


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"xlbus {__version__}")
        raise typer.Exit


@app.callback()
def _xlbus(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """When to dispatch buses on a route, and how many riders will be left on the platform."""


def main(arguments: Sequence[str] | None = None) -> None:
    # The libraries make a great many lasting objects. Searching them for garbage, as they load
    # and again at the end, slows every command.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe cannot encode every name
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="xlbus")
    except XlbusError as error:
        typer.echo(str(error), err=True)
        sys.exit(2 if isinstance(error, InputError) else 1)
