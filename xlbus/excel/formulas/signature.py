"""A worksheet function's name, arguments and help, read from the Python function."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import get_args

from xlbus.report.layout import Value

Spill = Sequence[Sequence[Value]]


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool


@dataclass(frozen=True)
class Formula:
    """A worksheet function. Its docstring is its help, and each parameter is `Annotated`."""

    function: Callable[..., Spill]

    @property
    def name(self) -> str:
        return f"XLBUS_{self.function.__name__.upper()}"

    @property
    def help(self) -> str:
        return " ".join(str(self.function.__doc__).split())

    @property
    def arguments(self) -> list[Argument]:
        return [
            Argument(each.name, get_args(each.annotation)[1], each.default is not each.empty)
            for each in inspect.signature(self.function).parameters.values()
        ]


def by_name(*functions: Callable[..., Spill]) -> dict[str, Formula]:
    return {formula.name: formula for formula in map(Formula, functions)}
