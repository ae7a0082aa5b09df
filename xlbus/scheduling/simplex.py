"""The network simplex method, for arcs with no limit on their flow.

HiGHS solves the same programs, but takes many times as long on a whole city's trips.
"""

from typing import NamedTuple, Self

import numpy as np

from xlbus.model.arrays import Floats, Ints
from xlbus.model.compiled import compiled, inner

ROOT, _NONE = 0, -1


class Tree(NamedTuple):
    """The arcs that may carry flow. Each field is by node; siblings are in a linked list."""

    parent: Ints
    arc: Ints  # between the node and its parent
    flow: Ints  # on that arc
    depth: Ints
    first_child: Ints
    next_sibling: Ints
    previous_sibling: Ints
    prices: Floats  # they rise along each of the tree's arcs by its cost

    @classmethod
    def star(cls, demand: Ints) -> Self:
        """Every node hangs from the root, by the arc of its own number, which meets its demand."""
        nodes = np.arange(len(demand))
        parent, depth = np.zeros((2, len(nodes)), np.int64)
        first_child, following, previous = np.full(len(nodes), _NONE), nodes + 1, nodes - 1
        first_child[ROOT], following[-1], previous[1] = 1, _NONE, _NONE
        links = first_child, following, previous
        return cls(parent, nodes, abs(demand), depth, *links, np.zeros(len(nodes)))


@compiled
def optimise(tree: Tree, tails: Ints, heads: Ints, costs: Floats) -> None:
    """Change a tree until its flow costs the least. Costs are whole numbers, or inf for no way.

    It takes the best arc of each batch in turn, until a whole lap finds none that pays.
    """
    _price(tree, heads, costs, ROOT)
    batch, arc, since_pivot = int(len(costs) ** 0.5) + 1, 0, 0
    while since_pivot < len(costs):
        best, entering = -0.5, _NONE
        for _ in range(batch):
            reduced = costs[arc] + tree.prices[tails[arc]] - tree.prices[heads[arc]]
            if reduced < best:
                best, entering = reduced, arc
            arc = arc + 1 if arc + 1 < len(costs) else 0
        since_pivot += batch
        if entering != _NONE:
            _price(tree, heads, costs, _pivot(tree, tails, heads, entering))
            since_pivot = 0


@inner
def _pivot(tree: Tree, tails: Ints, heads: Ints, entering: int) -> int:
    """Send flow round the cycle that an arc closes, and give the top of the part that is rehung.

    Of the arcs that empty, the last from the top of the cycle leaves, so that no tree recurs.
    """
    tail, head = tails[entering], heads[entering]
    left, right, leaving, amount, is_left = tail, head, _NONE, 2**62, True
    while left != right:
        if tree.depth[left] >= tree.depth[right]:
            if tails[tree.arc[left]] == left and tree.flow[left] < amount:
                leaving, amount, is_left = left, tree.flow[left], True
            left = tree.parent[left]
        else:
            if heads[tree.arc[right]] == right and tree.flow[right] <= amount:
                leaving, amount, is_left = right, tree.flow[right], False
            right = tree.parent[right]
    if amount:
        for node, upwards in (tail, -amount), (head, amount):
            while node != left:
                tree.flow[node] += upwards if tails[tree.arc[node]] == node else -upwards
                node = tree.parent[node]
    top, parent = (tail, head) if is_left else (head, tail)
    node, arc = top, entering
    while True:
        above, old_arc, old_flow = tree.parent[node], tree.arc[node], tree.flow[node]
        _hang(tree, node, parent)
        tree.arc[node], tree.flow[node] = arc, amount
        if node == leaving:
            return int(top)
        node, parent, arc, amount = above, node, old_arc, old_flow


@inner
def _hang(tree: Tree, node: int, parent: int) -> None:
    previous, following = tree.previous_sibling[node], tree.next_sibling[node]
    if previous == _NONE:
        tree.first_child[tree.parent[node]] = following
    else:
        tree.next_sibling[previous] = following
    if following != _NONE:
        tree.previous_sibling[following] = previous
    following = tree.first_child[parent]
    if following != _NONE:
        tree.previous_sibling[following] = node
    tree.previous_sibling[node], tree.next_sibling[node] = _NONE, following
    tree.first_child[parent], tree.parent[node] = node, parent


@inner
def _price(tree: Tree, heads: Ints, costs: Floats, top: int) -> None:
    """Set the depth and the price of a node, and of all that hang from it."""
    node = top
    while True:
        if node != ROOT:
            parent, arc = tree.parent[node], tree.arc[node]
            rise = costs[arc] if heads[arc] == node else -costs[arc]
            tree.depth[node], tree.prices[node] = tree.depth[parent] + 1, tree.prices[parent] + rise
        if tree.first_child[node] != _NONE:
            node = tree.first_child[node]
            continue
        while node != top and tree.next_sibling[node] == _NONE:
            node = tree.parent[node]
        if node == top:
            return
        node = tree.next_sibling[node]
