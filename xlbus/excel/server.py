"""Where every worksheet function arrives, from xlwings's server on Windows."""

from typing import Any

from xlbus.excel.cells import range_grid, value_rows
from xlbus.excel.connection import xw
from xlbus.excel.faults import explain
from xlbus.excel.formulas.functions import FORMULAS
from xlbus.inputs.grid import Grid, is_blank
from xlbus.model.errors import InputError

_PREFIX = "xlbus: "


class _AsGiven(xw.conversion.Accessor):  # type: ignore[misc]
    """A range unread, and anything else as it came. xlwings's own accessors do only one of them."""

    @classmethod
    def reader(cls, options: object) -> xw.conversion.Pipeline:
        def keep(context: Any) -> None:
            if context.range is not None:
                context.value = context.range

        return xw.conversion.Pipeline([keep])


@xw.func  # type: ignore[untyped-decorator]
@xw.arg("*arguments", _AsGiven)  # type: ignore[untyped-decorator]
def evaluate(name: str, *arguments: Any) -> Any:
    """Calculate a worksheet function. Gives a table, or one line that says what is wrong."""
    try:
        formula, grids = FORMULAS[name], []
        # An add-in from an earlier release passes fewer of the optional arguments.
        for parameter, given in zip(formula.arguments, arguments, strict=False):
            grid = _grid(parameter.name, given)
            if refusal := _refusal_in(grid):
                return refusal
            is_empty = all(is_blank(cell) for row in grid.rows for cell in row)
            grids.append(None if is_empty and parameter.optional else grid)
        return [list(row) for row in formula.function(*grids)]
    except Exception as error:
        return _PREFIX + _one_line(error)


def _grid(name: str, given: Any) -> Grid:
    return range_grid(given) if isinstance(given, xw.Range) else _Typed(name, value_rows(given))


class _Typed(Grid):
    """An argument that is no range, and so has no cells to name."""

    def place(self, row: int | None = None, column: int | None = None) -> str:
        return (
            self.name
            if row is None or len(self.rows) == 1
            else f"{self.name}, row {self.top + row}"
        )


def _refusal_in(grid: Grid) -> str | None:
    """The message of a refused formula that this one feeds on. It names the true cause."""
    corner = grid.rows[0][0]
    return corner if isinstance(corner, str) and corner.startswith(_PREFIX) else None


def _one_line(error: Exception) -> str:
    if not isinstance(error, InputError):
        return " ".join(explain(error).split())
    first, *others = error.problems
    return " ".join(str(first).split()) + (f" ({len(others):,} more.)" if others else "")
