"""A linear program given as arrays."""

import numpy as np
from highspy import Highs, HighsModelStatus
from numpy.typing import ArrayLike
from scipy import sparse

from xlbus.model.arrays import Floats, Ints
from xlbus.scheduling.solver import own_threads


class SparseProgram:
    """A linear program given as arrays, for those too large to write term by term in PuLP.

    Its variables are 0 or more. Once solved, costs and bounds may change, and it starts from its
    last answer.
    """

    def __init__(self, is_flow: bool = False) -> None:
        self._highs = Highs()
        self._highs.setOptionValue("presolve", "off" if is_flow else "on")
        if is_flow:  # on a network, Dantzig's simple rule is the quickest
            self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 0)
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("threads", 1)
        self._costs: list[Floats] = []
        self._row_bounds: list[Floats] = []
        self._terms: list[list[Floats]] = []
        self._columns = self._rows = 0

    def variables(self, costs: ArrayLike) -> Ints:
        """Add a variable for each cost, and give their numbers."""
        self._costs.append(np.atleast_1d(np.asarray(costs, dtype=float)))
        self._columns += len(self._costs[-1])
        return np.arange(self._columns - len(self._costs[-1]), self._columns)

    def rows(self, count: int, low: ArrayLike = -np.inf, high: ArrayLike = np.inf) -> Ints:
        """Add constraints that hold a sum of terms between bounds, and give their numbers."""
        self._row_bounds.append(np.array([np.full(count, low), np.full(count, high)], dtype=float))
        self._rows += count
        return np.arange(self._rows - count, self._rows)

    def add(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike = 1) -> None:
        """Add terms to constraints."""
        self._terms.append([each.ravel() for each in np.broadcast_arrays(factors, rows, variables)])

    def set_costs(self, variables: Ints, costs: ArrayLike) -> None:
        self._loaded().changeColsCost(
            len(variables), variables, np.full(len(variables), costs, float)
        )

    def bound_variables(self, variables: Ints, low: ArrayLike, high: ArrayLike) -> None:
        bounds = (np.full(len(variables), each, float) for each in (low, high))
        self._loaded().changeColsBounds(len(variables), variables, *bounds)

    def bound_rows(self, rows: Ints, low: ArrayLike, high: ArrayLike) -> None:
        for row, least, most in np.broadcast(rows, low, high):
            self._loaded().changeRowBounds(row, least, most)

    def solve(self) -> Floats | None:
        """The values of the variables at the least cost. None where no such values are found."""
        highs = self._loaded()
        for solver in "simplex", "ipm":
            highs.setOptionValue("solver", solver)
            with own_threads():
                highs.run()
            if highs.getModelStatus() == HighsModelStatus.kOptimal:
                return np.maximum(highs.getSolution().col_value, 0)
            if highs.getModelStatus() == HighsModelStatus.kInfeasible:
                break
            highs.clearSolver()  # it lost its precision, so the other algorithm starts afresh
        return None

    def prices(self, rows: Ints) -> Floats:
        """What one unit more of each constraint's bound would have saved."""
        duals: Floats = np.abs(self._highs.getSolution().row_dual)[rows]
        return duals

    def _loaded(self) -> Highs:
        if self._terms:
            factors, rows, variables = map(np.concatenate, zip(*self._terms, strict=True))
            shape = self._rows, self._columns
            matrix = sparse.csr_array((factors.astype(float), (rows, variables)), shape=shape)
            self._highs.addVars(
                self._columns, np.zeros(self._columns), np.full(self._columns, np.inf)
            )
            self._highs.changeColsCost(
                self._columns, np.arange(self._columns), np.concatenate(self._costs)
            )
            low, high = np.hstack(self._row_bounds)
            self._highs.addRows(
                self._rows, low, high, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
            )
            self._terms = []
        return self._highs
