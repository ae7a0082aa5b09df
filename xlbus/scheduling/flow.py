"""A flow of least cost, under several aims in turn."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from xlbus.model.arrays import Flags, Floats, Ints
from xlbus.model.progress import Progress
from xlbus.scheduling.simplex import ROOT, Tree, optimise

OUTSIDE = ROOT  # the node that gives or takes whatever the others don't balance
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
    are_few = sum(len(part.tail) for part in more_arcs()) <= _FEW_ARCS
    arcs = Arcs.joined([_last_resorts(demand, arcs), arcs, *(more_arcs() if are_few else ())])
    tree, prices_by_aim = Tree.star(demand), list[Floats]()
    for aim in range(len(arcs.costs)):
        optimise(tree, arcs.tail, arcs.head, arcs.costs[aim].copy())
        while not are_few:
            best = Arcs.joined(_cheapest(more_arcs(), prices_by_aim, tree.prices))
            if not len(best.tail):
                break
            progress(f"Blocking: {len(best.tail):,} more links to try")
            arcs = Arcs.joined([arcs, best])
            optimise(tree, arcs.tail, arcs.head, arcs.costs[aim].copy())
        prices_by_aim.append(tree.prices.copy())
        arcs.costs[aim + 1 :, arcs.reduced_costs(aim, tree.prices) > 0.5] = np.inf
    used = tree.arc[1:][tree.flow[1:] > 0]
    return arcs.tail[used], arcs.head[used]


def _last_resorts(demand: Ints, arcs: Arcs) -> Arcs:
    """An arc between each node and the outside, for the first flow. Any other way costs less."""
    nodes, dearest = np.arange(len(demand)), arcs.costs.sum(axis=1) + 1
    return Arcs.of(
        np.where(demand > 0, OUTSIDE, nodes), np.where(demand > 0, nodes, OUTSIDE), *dearest
    )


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
