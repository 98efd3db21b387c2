"""Guided ejection search (Nagata and Kobayashi, 2010): a waiting rider pushes out others who are easier to place."""

from typing import NamedTuple

import numpy as np

from ...problems.kernels import below, lean_kernel
from ...problems.ride_pooling.board import Board, list_riders, refresh, roll_back, unlink
from ...problems.ride_pooling.insertion import Spot, best_spot, idle_taxi, reseat, spot_in_route, take
from .pairs import clash
from .walk import Walk, accept

_MOST_WORK = 400_000
"""After this much, one search settles for the best ejection that it has."""


class _Ejection(NamedTuple):
    penalty: float
    first: int
    second: int
    """The same as ``first`` if only one rider leaves."""


@lean_kernel
def _displace(board: Board, walk: Walk, rider: int, first: int, second: int) -> bool:
    """Put ``rider`` on the route of ``first`` and ``second`` in their stead, if that can be done."""
    one = board.node[2 * first].taxi
    unlink(board, first)
    if second != first:
        unlink(board, second)
    if not refresh(board, one):
        return False
    one = reseat(board, one, walk.stream)
    idle = idle_taxi(board, rider, walk.stream)
    spot = spot_in_route(board, rider, one, idle, Spot(np.inf, -1, -1, -1), walk.stream)
    return spot.taxi >= 0 and take(board, rider, spot)


@lean_kernel
def _best_on_route(
    board: Board, walk: Walk, rider: int, one: int, best: _Ejection, pairs: bool, until: int
) -> _Ejection:
    """The better of ``best`` and the ejections of one rider, or of ``pairs``, that leave nobody who clashes."""
    others, count, clashes = walk.batch, list_riders(board, one, walk.batch, np.int64(0)), 0
    for index in range(count):
        if clash(board, walk, rider, others[index]):
            others[index], others[clashes] = others[clashes], others[index]
            clashes += 1
    board.tally[0].work += 2 * count
    if clashes > 1 + pairs:
        return best
    for i in range(1 if clashes else count):
        for j in range(i + pairs, (2 if clashes == 2 else count) if pairs else i + 1):
            penalty = walk.penalty[others[i]] + pairs * walk.penalty[others[j]]
            if penalty < best.penalty and board.tally[0].work < until:
                if _displace(board, walk, rider, others[i], others[j]):
                    best = _Ejection(penalty, others[i], others[j])
                roll_back(board)
    return best


@lean_kernel
def _best_ejection(board: Board, walk: Walk, rider: int) -> _Ejection:
    best, until = _Ejection(np.inf, -1, -1), board.tally[0].work + _MOST_WORK
    start = below(walk.stream, len(board.taxi))
    for pairs in (False, True):
        for offset in range(len(board.taxi)):
            one = start + offset - (len(board.taxi) if start + offset >= len(board.taxi) else 0)
            if board.taxi[one].pickups:
                best = _best_on_route(board, walk, rider, one, best, pairs, until)
    return best


@lean_kernel
def eject_step(board: Board, walk: Walk, rider: int) -> None:
    """Place a waiting rider; if there is no room, in the stead of the one or two with the least penalty."""
    price = 0.0 if board.tally[0].taxis < walk.state[0].limit else np.inf
    spot, moved = best_spot(board, rider, price, np.inf, walk.stream), 0
    if spot.taxi >= 0:
        placed = take(board, rider, spot)
    else:
        walk.penalty[rider] += 1
        best = _best_ejection(board, walk, rider)
        placed = best.first >= 0 and _displace(board, walk, rider, best.first, best.second)
        moved = 1 if best.first == best.second else 2
        walk.batch[0], walk.batch[moved - 1] = best.first, best.second
    if placed:
        accept(board, walk, moved)
    else:
        roll_back(board)
