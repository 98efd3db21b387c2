"""The earliest arrival, searched on the network's own moves so that a trip needs no preparation."""

import numpy as np

from ..arrays import Flags, Ints
from ..kernels import heap_pop, heap_push, kernel
from ..roads import Moves
from .timing import Conditions, pass_link

_START, _UNSEEN = -1, -2


@kernel
def earliest_walk(moves: Moves, conditions: Conditions, starts: Ints, shut: Flags, depart: float) -> tuple[Ints, float]:
    """The links of the walk that reaches the destination first, and when; none and infinity if no walk does.

    This is Dijkstra's search on arrival times (Dreyfus, 1969), which is exact if leaving later never arrives sooner.
    The first car to reach a link is then also the first to leave it, so each state is queued only once.
    """
    before = np.full(len(moves.link), _UNSEEN, np.int32)
    keys, items = np.empty(len(before)), np.empty(len(before), np.int32)
    state, now, size = _START, depart, 0
    while state == _START or conditions.links[moves.link[state]]["head"] != conditions.destination:
        for after in starts if state == _START else moves.after[moves.first[state] : moves.first[state + 1]]:
            if before[after] == _UNSEEN and not shut[moves.link[after]]:
                before[after] = state
                size = heap_push(keys, items, size, pass_link(conditions, moves.link[after], now), after)
        if not size or keys[0] == np.inf:
            return items[:0].copy(), np.inf
        now, state = keys[0], items[0]
        size = heap_pop(keys, items, size)
    step = len(items)
    while state != _START:
        step -= 1
        items[step], state = moves.link[state], before[state]
    return items[step:].copy(), now
