"""`xlbus addin`. Each command imports what it needs, so that `xlbus --help` stays quick."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from xlbus.model.errors import InputError, XlbusError, require

app = typer.Typer(help="Install, check or remove the Excel add-in.", no_args_is_help=True)


@app.command()
def build(
    output: Annotated[Path, typer.Option("--output", "-o", help="The .xlam file to write.")],
) -> None:
    """Write the add-in to a file, without installing it."""
    from xlbus.excel.addin.build import build

    require(output.suffix.lower() == ".xlam", f"{output}: an add-in's name must end in .xlam.")
    try:
        output.write_bytes(build())
    except OSError as error:
        raise InputError(f"Cannot write {output}: {error.strerror}.") from None
    typer.echo(f"Wrote {output}")


@app.command()
def install() -> None:
    """Add the xlbus tab and functions to Excel, for this user and this Python."""
    from xlbus.excel.addin.install import install
    from xlbus.excel.addin.systems import this_system
    from xlbus.excel.addin.warm_up import warm_up

    system = this_system()
    install(system, Path(sys.executable))
    typer.echo("Compiling the simulation, so that the first click is quick...", err=True)
    warm_up()
    typer.echo(f"Installed {system.addin}\nRestart Excel, and look for the xlbus tab.")


@app.command()
def remove() -> None:
    """Take the add-in out of Excel. Workbooks are left alone."""
    from xlbus.excel.addin.install import remove
    from xlbus.excel.addin.systems import this_system

    removed = [f"Removed {path}" for path in remove(this_system())]
    typer.echo("\n".join(removed) or "The add-in was not installed.")


@app.command()
def doctor() -> None:
    """Check the installation, and say how to mend what is wrong."""
    from xlbus.excel.addin.doctor import examine
    from xlbus.excel.addin.systems import this_system

    checks = list(examine(this_system()))
    typer.echo("\n".join(map(str, checks)))
    if failed := sum(not check.holds for check in checks):
        raise XlbusError(f"{failed} of {len(checks)} checks failed.")
