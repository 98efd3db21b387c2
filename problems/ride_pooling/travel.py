"""The quickest legal legs between junctions. Each leg starts afresh: a taxi may turn round where it stops."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, offsets
from ..kernels import heap_pop, heap_push, kernel
from ..roads import Network, legal_moves

NO_ROUTE = 1e9
"""The minutes of a leg that cannot be driven. It is finite, so that it can be subtracted."""


class _Streets(NamedTuple):
    """The states of `legal_moves`, followed by one for a standing start at each junction."""

    first: Ints
    after: Ints
    minutes: Floats
    junction: Ints
    first_start: int


class _Tree(NamedTuple):
    minutes: Floats
    parent: Ints
    heap_keys: Floats
    heap_states: Ints


class Legs:
    """Dijkstra's search over the legal moves of one network."""

    def __init__(self, network: Network) -> None:
        moves, junctions = legal_moves(network), len(network.node_ids)
        exits = np.flatnonzero(~network.barrier[network.head])
        exits = exits[np.argsort(network.tail[exits], kind="stable")]
        self._link = moves.link
        self._streets = _Streets(
            first=offsets(np.append(np.diff(moves.first), np.bincount(network.tail[exits], minlength=junctions))),
            after=np.append(moves.after, exits).astype(np.int32),
            minutes=np.append(network.minutes[moves.link], np.zeros(junctions)),
            junction=np.append(network.head[moves.link], np.arange(junctions)).astype(np.int32),
            first_start=len(moves.link),
        )
        states = len(self._streets.minutes)
        self._tree = _Tree(np.empty(states), np.empty(states, np.int32), np.empty(states), np.empty(states, np.int32))
        self._reached = np.empty(junctions)

    def minutes_from(self, source: int) -> Floats:
        """The minutes to every junction. The array is overwritten by the next call."""
        _grow(self._streets, self._tree, self._reached, int(source), -1)
        return self._reached

    def links(self, source: int, target: int) -> list[int]:
        """The links of a leg that can be driven."""
        state, states = _grow(self._streets, self._tree, self._reached, int(source), int(target)), []
        while 0 <= state < self._streets.first_start:
            states.append(state)
            state = self._tree.parent[state]
        return self._link[states[::-1]].tolist()


@kernel
def _grow(streets: _Streets, tree: _Tree, reached: Floats, source: int, target: int) -> int:
    """Search until ``target`` is met, and return the state that meets it, or -1.

    A state costs the same from wherever it is entered, so the first way to it is the best and it is queued once.
    """
    first, after, minutes, junction, first_start = streets
    so_far, parent, keys, states = tree
    so_far[:] = NO_ROUTE
    reached[:] = NO_ROUTE
    size = heap_push(keys, states, 0, 0.0, first_start + source)
    while size:
        now, state = keys[0], states[0]
        size = heap_pop(keys, states, size)
        reached[junction[state]] = min(reached[junction[state]], now)
        if junction[state] == target:
            return state
        for move in range(first[state], first[state + 1]):
            following = after[move]
            if so_far[following] == NO_ROUTE:
                so_far[following], parent[following] = now + minutes[following], state
                size = heap_push(keys, states, size, so_far[following], following)
    return -1
