"""A flow of least cost, under several aims in turn."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from xlbus.model.arrays import Flags, Floats, Ints
from xlbus.model.progress import Progress
from xlbus.scheduling.solver import ColumnProgram

OUTSIDE = 0  # the node that gives or takes whatever the others don't balance
_FOR_A_NETWORK: dict[str, str | int] = {"presolve": "off", "simplex_scale_strategy": 0}
_DANTZIG, _STEEPEST_EDGE = 0, 2  # the quickest rules of the simplex, for few arcs and for many
_FEW_ARCS = 100_000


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

    def where(self, kept: Flags) -> "Arcs":
        return Arcs(self.tail[kept], self.head[kept], self.costs[:, kept])

    def reduced_costs(self, aim: int, prices: Floats) -> Floats:
        reduced: Floats = self.costs[aim] + prices[self.tail] - prices[self.head]
        return reduced


def least_cost_flow(
    demand: Ints, arcs: Arcs, more_arcs: Callable[[], Iterable[Arcs]], progress: Progress
) -> tuple[Ints, Ints]:
    """The tails and heads of the arcs that carry flow, where each node takes in its demand.

    Each aim is met as well as it can be without harm to those before it. `arcs` alone must allow
    a flow. `more_arcs` may be too many to hold: they are then gone through in parts, again and
    again, and taken in only where the nodes' prices show that they would lower the cost.
    """
    low, high = np.array([demand, demand], float)
    low[OUTSIDE], high[OUTSIDE] = -np.inf, np.inf
    are_few = sum(len(part.tail) for part in more_arcs()) <= _FEW_ARCS
    rule = _DANTZIG if are_few else _STEEPEST_EDGE
    program = ColumnProgram(low, high, simplex_dual_edge_weight_strategy=rule, **_FOR_A_NETWORK)
    if are_few:
        arcs = Arcs.joined([arcs, *more_arcs()])
    _add(program, arcs, 0)
    prices_by_aim: list[Floats] = []
    for aim in range(len(arcs.costs)):
        program.set_costs(arcs.costs[aim])
        solution = program.solve()
        while not are_few:
            best = Arcs.joined(_cheapest(more_arcs(), prices_by_aim, solution.prices))
            if not len(best.tail):
                break
            progress(f"Blocking: {len(best.tail):,} more links to try")
            _add(program, best, aim)
            arcs, solution = Arcs.joined([arcs, best]), program.solve()
        prices_by_aim.append(solution.prices)
        program.bound(np.flatnonzero(solution.reduced_costs > 0.5), 0, 0)
    used = solution.values > 0.5
    return arcs.tail[used], arcs.head[used]


def _add(program: ColumnProgram, arcs: Arcs, aim: int) -> None:
    count, ends = len(arcs.tail), np.column_stack([arcs.tail, arcs.head]).ravel()
    program.add(arcs.costs[aim], 2 * np.arange(count), ends, np.tile([-1, 1], count))


def _cheapest(parts: Iterable[Arcs], earlier: list[Floats], prices: Floats) -> Iterator[Arcs]:
    """The arcs that harm no earlier aim, and would do the most for this one at either end."""
    best, rng = np.full(len(prices), -0.5), np.random.default_rng(len(earlier))
    for part in parts:
        for aim, settled in enumerate(earlier):
            part = part.where(part.reduced_costs(aim, settled) < 0.5)
        reduced = part.reduced_costs(len(earlier), prices)
        reduced = reduced + rng.random(len(reduced)) / 4  # breaks ties
        np.minimum.at(best, part.tail, reduced)
        np.minimum.at(best, part.head, reduced)
        yield part.where((reduced == best[part.tail]) | (reduced == best[part.head]))
