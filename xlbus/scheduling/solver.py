"""HiGHS, called so that it works beside a script's own use of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from highspy import Highs, HighsModelStatus
from numpy.typing import ArrayLike

from xlbus.model.arrays import Floats, Ints
from xlbus.model.errors import XlbusError


class UnsolvedError(XlbusError):
    """HiGHS lost its precision, or ran out of steps. It says nothing of whether a plan exists."""


@contextmanager
def own_threads() -> Iterator[None]:
    """Give HiGHS a fresh pool of threads: it refuses to run on one of another size."""
    Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        Highs.resetGlobalScheduler(True)


class Solution(NamedTuple):
    values: Floats  # by column
    prices: Floats  # by row
    cost: float
    steps: int


class ColumnProgram:
    """A linear program that grows by columns, and starts each solve from its last answer.

    Its variables are 0 or more, and it must always have a solution.
    """

    def __init__(self, low: ArrayLike, high: ArrayLike) -> None:
        """Takes the bounds of the rows."""
        self._highs = Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("threads", 1)
        low, high = np.array(np.broadcast_arrays(low, high), float)
        self._highs.addRows(len(low), low, high, 0, np.zeros(len(low), np.int32), [], [])

    def add(
        self, costs: ArrayLike, starts: Ints, rows: Ints, factors: ArrayLike, most: float = np.inf
    ) -> None:
        """Add columns. Each has the terms from its own start to the next column's."""
        count = len(starts)
        costs, factors = np.full(count, costs, float), np.full(len(rows), factors, float)
        bounds = np.zeros(count), np.full(count, most, float)
        self._highs.addCols(count, costs, *bounds, len(rows), starts, rows, factors)

    def set_costs(self, costs: Floats) -> None:
        """Of the first columns."""
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def solve(self) -> Solution:
        for _ in range(2):
            with own_threads():
                self._highs.run()
            if self._highs.getModelStatus() == HighsModelStatus.kOptimal:
                found, info = self._highs.getSolution(), self._highs.getInfo()
                return Solution(
                    np.array(found.col_value),
                    np.array(found.row_dual),
                    info.objective_function_value,
                    info.simplex_iteration_count,
                )
            status = self._highs.modelStatusToString(self._highs.getModelStatus())
            self._highs.clearSolver()  # it lost its precision, so it starts afresh
        raise UnsolvedError(f'The solver failed, with "{status}". Your limits are not the cause.')
