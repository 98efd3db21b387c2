"""Shortest walks in a corridor under a weighted sum of its costs. A walk may repeat a key, which a route may not."""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..kernels import heap_pop, heap_push, kernel
from .corridor import SINK, SOURCE, Corridor


class Tree(NamedTuple):
    """The cheapest walk between a root and each state."""

    move: Ints
    """The move by which a state hangs on the tree; -1 for the root and for states out of reach."""
    sums: Floats
    """A row per state: the costs of its walk, infinite if it is out of reach."""


@kernel
def weighted(rows: Floats, row: int, weights: Floats) -> float:
    """The weighted sum of one row, or 0 if negative weights take it below that."""
    total = 0.0
    for column in range(len(weights)):
        total += rows[row, column] * weights[column]
    return max(total, 0.0)


@kernel
def grow_tree(corridor: Corridor, weights: Floats, backward: bool) -> Tree:
    """Dijkstra's tree from the source, or towards the sink if ``backward``."""
    first, far_end = (corridor.first_in, corridor.tail) if backward else (corridor.first, corridor.head)
    root, states, cost = SINK if backward else SOURCE, len(corridor.link), corridor.cost
    hung_by = np.full(states, -1, np.int32)
    sums = np.full((states, len(weights)), np.inf)
    least = np.full(states, np.inf)
    keys, items = np.empty(len(cost) + 1), np.empty(len(cost) + 1, np.int32)
    for column in range(len(weights)):
        sums[root, column] = 0.0
    least[root], keys[0], items[0], size = 0.0, 0.0, root, 1
    while size:
        so_far, state = keys[0], items[0]
        size = heap_pop(keys, items, size)
        if so_far > least[state]:
            continue
        for slot in range(first[state], first[state + 1]):
            move = corridor.moves_in[slot] if backward else slot
            other, total = far_end[move], so_far + weighted(cost, move, weights)
            if total < least[other]:
                least[other], hung_by[other] = total, move
                for column in range(len(weights)):
                    sums[other, column] = sums[state, column] + cost[move, column]
                size = heap_push(keys, items, size, total, other)
    return Tree(hung_by, sums)


@kernel
def cheapest_walk(corridor: Corridor, weights: Floats, start: int, goal: int, blocked: Flags, room: float) -> Ints:
    """The moves of an A* walk that enters no ``blocked`` state and is at most ``room`` long; none if it finds none.

    The walk is the cheapest of all whenever that one fits. Otherwise it gives up weighted cost for length as late as
    it can. No weight may be negative.
    """
    states, cost, bound = len(corridor.link), corridor.cost, corridor.bound
    reached_by = np.empty(states, np.int32)
    least, length = np.full(states, np.inf), np.empty(states)
    settled = blocked.copy()
    keys, items = np.empty(len(cost) + 1), np.empty(len(cost) + 1, np.int32)
    least[start], length[start], settled[start] = 0.0, 0.0, False
    keys[0], items[0], size = 0.0, start, 1
    while size:
        state = items[0]
        size = heap_pop(keys, items, size)
        if state == goal:
            return items[: write_branch(corridor.tail, reached_by, start, goal, items, 0)].copy()
        if settled[state]:
            continue
        settled[state] = True
        for move in range(corridor.first[state], corridor.first[state + 1]):
            after, driven = corridor.head[move], length[state] + cost[move, 0]
            total = least[state] + weighted(cost, move, weights)
            if total < least[after] and not settled[after] and driven + bound[after, 0] - bound[goal, 0] <= room:
                least[after], length[after], reached_by[after] = total, driven, move
                size = heap_push(keys, items, size, total + weighted(bound, after, weights), after)
    return np.empty(0, np.int32)


@kernel
def write_branch(tail: Ints, reached_by: Ints, root: int, tip: int, walk: Ints, start: int) -> int:
    """Write a tree's moves from ``root`` to ``tip`` into ``walk`` from ``start``. Returns where they end."""
    end, state = start, tip
    while state != root:
        end, state = end + 1, tail[reached_by[state]]
    for step in range(end - 1, start - 1, -1):
        walk[step] = reached_by[tip]
        tip = tail[walk[step]]
    return end
