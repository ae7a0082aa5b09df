"""A flow of least cost, under several aims in turn."""

from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from xlbus.model.arrays import Floats, Ints
from xlbus.scheduling.solver import ColumnProgram

OUTSIDE = 0  # the node that gives or takes whatever the others don't balance
# Presolve and scaling find nothing to do, and Dantzig's simple rule is the quickest.
_FOR_A_NETWORK: dict[str, str | int] = {
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 0,
}


class Arcs(NamedTuple):
    """Arcs with no limit on their flow."""

    tail: Ints
    head: Ints
    costs: Floats  # whole numbers, as [aim, arc]

    @classmethod
    def of(cls, tail: ArrayLike, head: ArrayLike, *costs: ArrayLike) -> Self:
        tail, head, *by_aim = np.broadcast_arrays(tail, head, *costs)
        return cls(tail, head, np.round(by_aim))

    @classmethod
    def joined(cls, parts: Iterable["Arcs"]) -> Self:
        return cls(*(np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)))


def least_cost_flow(demand: Ints, arcs: Arcs) -> tuple[Ints, Ints]:
    """The tail and head of each unit of flow on each arc, where each node takes in its demand.

    Each aim is met as well as it can be without harm to those before it.
    """
    low, high = np.array([demand, demand], float)
    low[OUTSIDE], high[OUTSIDE] = -np.inf, np.inf
    program = ColumnProgram(low, high, **_FOR_A_NETWORK)
    count = len(arcs.tail)
    ends = np.column_stack([arcs.tail, arcs.head]).ravel()
    program.add(0, 2 * np.arange(count), ends, np.tile([-1, 1], count))
    for costs in arcs.costs:
        program.set_costs(costs)
        solution = program.solve()
        program.bound(np.flatnonzero(solution.reduced_costs > 0.5), 0, 0)
    flow = np.round(solution.values).astype(np.int64)
    return np.repeat(arcs.tail, flow), np.repeat(arcs.head, flow)
