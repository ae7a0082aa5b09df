"""What commands share: the options that change settings for one run, and warnings."""

from collections.abc import Iterable
from typing import Annotated

import typer

from xlbus.model.errors import require

Method = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="calibrated, riano, ceder1 to ceder4, even-load or min-wait.",
        show_default=False,
    ),
]
Trips = Annotated[
    int | None, typer.Option(metavar="N", help="Fix the number of trips.", show_default=False)
]
Sets = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar='"SETTING=VALUE"',
        help="Change a setting. Repeat it for several.",
        show_default=False,
    ),
]


def overrides(
    method: str | None, trips: int | None, sets: list[str] | None
) -> list[tuple[str, str]]:
    """The options as pairs of setting and value, of which the later wins."""
    pairs = []
    for text in sets or ():
        setting, equals, value = text.partition("=")
        require(equals, f'--set: found "{text}"; expected SETTING=VALUE, such as "Capacity=80".')
        pairs.append((setting.strip(), value.strip()))
    flags = {"Method": method, "Trips": trips}
    return pairs + [(name, str(value)) for name, value in flags.items() if value is not None]


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        typer.echo(f"Warning: {warning}", err=True)
