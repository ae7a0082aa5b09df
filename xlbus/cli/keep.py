"""`xlbus keep`"""

from pathlib import Path
from typing import Annotated

import typer


def keep(
    path: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="A workbook with results.")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace a Kept plan that was edited.")
    ] = False,
) -> None:
    """Copy the plan on the result tabs to Kept plan, to edit, simulate and export."""
    from xlbus.keeping import keep_in_file

    typer.echo(keep_in_file(path, replace))
