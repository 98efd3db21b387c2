"""The blind random walk that the papers build routes with."""

import numpy as np

from ...problems.arrays import Flags, Ints
from ...problems.kernels import Stream, below, kernel
from ...problems.paths.corridor import Corridor


@kernel
def random_walk(
    corridor: Corridor, start: int, goal: int, place: Ints, taken: Flags, room: float, stream: Stream
) -> Ints:
    """The moves of a random walk from ``start`` to ``goal`` that is at most ``room`` long; none if it finds none.

    Each state stands at a ``place``. The walk enters no place that is ``taken``, the goal's apart, and takes those
    that it passes. It backs out of dead ends and never tries a state twice, so it ends in linear time.
    """
    tried = np.zeros(len(place), np.bool_)
    moves, length = np.empty(len(place), np.int32), np.empty(len(place) + 1)
    state, depth, length[0] = start, 0, 0.0
    room += corridor.bound[goal, 0]  # bounds count to the sink, not to the goal
    while state != goal:
        chosen, options = -1, 0
        for move in range(corridor.first[state], corridor.first[state + 1]):
            after = corridor.head[move]
            free = after == goal or not (tried[after] or taken[place[after]])
            if free and length[depth] + corridor.cost[move, 0] + corridor.bound[after, 0] <= room:
                options += 1
                if below(stream, options) == 0:
                    chosen = move
        if options:
            state, moves[depth], length[depth + 1] = (
                corridor.head[chosen],
                chosen,
                length[depth] + corridor.cost[chosen, 0],
            )
            tried[state], taken[place[state]], depth = True, True, depth + 1
        elif depth:
            taken[place[state]], depth = False, depth - 1
            state = corridor.tail[moves[depth]]
        else:
            break
    return moves[:depth]
