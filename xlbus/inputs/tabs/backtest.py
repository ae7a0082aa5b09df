"""The Backtest tab, which `fit` writes and later runs must not forget."""

from xlbus.inputs.grid import Grid

POOR_FIT = "The fit is poor:"  # stored workbooks have these words, so they stay
_VERDICT_ROWS = slice(1, 3)  # under the title, one for each direction


def poor_fits(grid: Grid | None) -> tuple[str, ...]:
    """The verdicts that say that the model did not foresee the records."""
    cells = [row[0] for row in grid.rows[_VERDICT_ROWS] if row] if grid else []
    return tuple(cell for cell in cells if isinstance(cell, str) and POOR_FIT in cell)
