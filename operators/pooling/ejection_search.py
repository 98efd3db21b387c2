"""Guided ejection search (Nagata and Kobayashi, 2010): a waiting rider pushes out others who are easier to place."""

from typing import NamedTuple

import numpy as np

from ...problems.arrays import Floats
from ...problems.kernels import below, lean_kernel, uniform
from ...problems.ride_pooling.model.arrays import Indices, Records
from ...problems.ride_pooling.model.insertion import (
    Insertion,
    apply_insertion,
    best_insertion,
    idle_taxi,
    insertion_in_route,
    reassign_route,
)
from ...problems.ride_pooling.model.linked_routes import LinkedRoutes, refresh, roll_back, unlink
from .relatedness import can_share
from .search_state import SearchState, Sharing, accept, opening_price

_MOST_WORK = 400_000
"""After this much, one search settles for the best ejection that it has."""
_OVERLAPPING_SHARE = 0.8
"""The share of searches that eject only riders who travel at about the same time."""


class _Ejection(NamedTuple):
    penalty: float
    first: int
    second: int
    """The same as ``first`` if only one rider leaves."""


@lean_kernel
def _displace(routes: LinkedRoutes, state: SearchState, rider: int, first: int, second: int) -> bool:
    """Eject ``first`` and ``second`` from their route and insert ``rider`` there. Returns whether that is legal."""
    one = routes.node[2 * first].taxi
    unlink(routes, first)
    if second != first:
        unlink(routes, second)
    if not refresh(routes, one):
        return False
    one = reassign_route(routes, one, state.stream)
    idle = idle_taxi(routes, rider, state.stream)
    insertion = insertion_in_route(routes, rider, one, idle, Insertion(np.inf, -1, -1, -1), state.stream)
    return insertion.taxi >= 0 and apply_insertion(routes, rider, insertion)


@lean_kernel
def _candidates(
    node: Records, minutes: Floats, sharing: Sharing, rider: int, head: int, overlapping: bool, others: Indices
) -> tuple[int, int]:
    """List in ``others`` the riders of the route from ``head`` whose ejection might make room for ``rider``.

    Those who conflict with ``rider``, so that the two can never share a taxi, come first. With ``overlapping``, the
    rest are listed only if they travel at about the same time. Returns the number listed and the number of conflicts.
    """
    at = node[head].next
    count = 0
    conflicts = 0
    while node[at].next >= 0 and conflicts <= 2:
        if at % 2 == 0:
            others[count] = other = at // 2
            if sharing[rider, other] == 0:
                sharing[rider, other] = 1 if can_share(node, minutes, rider, other) else -1
            if sharing[rider, other] < 0:
                others[count] = others[conflicts]
                others[conflicts] = other
                count = count + 1
                conflicts = conflicts + 1
            else:
                apart = node[at + 1].late < node[2 * rider].soonest or node[at].soonest > node[2 * rider + 1].late
                count += not (overlapping and apart)
        at = node[at].next
    return count, conflicts


@lean_kernel
def _best_on_route(
    routes: LinkedRoutes, state: SearchState, rider: int, count: int, conflicts: int, best: _Ejection, pairs: bool
) -> _Ejection:
    """The better of ``best`` and the ejections of one candidate in ``state.batch``, or of two if ``pairs``.

    Only ejections that remove every conflicting rider are tried.
    """
    others = state.batch
    for i in range(1 if conflicts else count):
        for j in range(i + pairs, (2 if conflicts == 2 else count) if pairs else i + 1):
            penalty = state.penalty[others[i]] + pairs * state.penalty[others[j]]
            if penalty < best.penalty and routes.tally[0].work < state.scalars[0].most_work:
                if _displace(routes, state, rider, others[i], others[j]):
                    best = _Ejection(penalty, others[i], others[j])
                roll_back(routes)
    return best


@lean_kernel
def _best_ejection(routes: LinkedRoutes, state: SearchState, rider: int) -> _Ejection:
    best = _Ejection(np.inf, -1, -1)
    tally = routes.tally[0]
    taxis = len(routes.taxi)
    state.scalars[0].most_work = tally.work + _MOST_WORK
    start = below(state.stream, taxis)
    overlapping = uniform(state.stream) < _OVERLAPPING_SHARE
    for size in range(1, 3):
        for offset in range(taxis):
            taxi = routes.taxi[start + offset - (taxis if start + offset >= taxis else 0)]
            if taxi.pickups and best.penalty > size:  # no penalty is below 1
                count, conflicts = _candidates(
                    routes.node, routes.minutes, state.sharing, rider, taxi.head, overlapping, state.batch
                )
                tally.work += taxi.stops
                if conflicts <= size <= count:
                    best = _best_on_route(routes, state, rider, count, conflicts, best, size == 2)
    return best


@lean_kernel
def eject_step(routes: LinkedRoutes, state: SearchState, rider: int) -> None:
    """One step of guided ejection search: insert the waiting ``rider``, ejecting others if there is no room.

    If no insertion is legal, ``state.penalty[rider]`` grows by 1. Then the one or two riders of a route are ejected
    whose penalties have the least sum, among those whose removal makes room. They join ``state.waiting``. If no such
    ejection is found, ``routes`` is left as it was.
    """
    price = opening_price(routes, state, np.inf)
    insertion = best_insertion(routes, rider, price, np.inf, state.stream)
    moved = 0
    if insertion.taxi >= 0:
        placed = apply_insertion(routes, rider, insertion)
    else:
        state.penalty[rider] += 1
        best = _best_ejection(routes, state, rider)
        placed = best.first >= 0 and _displace(routes, state, rider, best.first, best.second)
        moved = 1 if best.first == best.second else 2
        state.batch[0] = best.first
        state.batch[moved - 1] = best.second
    if placed:
        accept(routes, state, moved)
    else:
        roll_back(routes)
