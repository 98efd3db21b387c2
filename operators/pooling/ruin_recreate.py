"""Ruin and recreate, after slack induction by string removals (SISR; Christiaens and Vanden Berghe, 2020).

A step removes strings of consecutive stops from the routes of related riders. It then puts each rider back by cheapest
insertion with blinks, which overlooks each position with a small probability.

For a day of bookings, strings are shorter and mostly lie around adjacent stops, a ruin may exchange two tails, and
annealing may leave a rider out for a while. That lets it pass between plans that tight limits keep apart.
"""

import math

import numpy as np

from ...problems.kernels import below, lean_kernel, uniform
from ...problems.ride_pooling.model.insertion import (
    apply_insertion,
    best_insertion,
    reassign_route,
)
from ...problems.ride_pooling.model.linked_routes import LinkedRoutes, refresh, roll_back, unlink
from .relatedness import find_adjacent, find_related, neighbouring_insertion
from .search_state import SearchState, accept, opening_price, route_cost
from .tail_exchange import clear_and_exchange

_LONGEST_STRING = 10.0
_LONGEST_STRING_OF_BOOKINGS = 5.0
_CROSSING_SHARE = 0.15
_BY_STOPS_SHARE = 0.7
_MOST_RETRIED = 4
"""How many of the waiting riders one step tries to place."""


@lean_kernel
def _remove_string(routes: LinkedRoutes, state: SearchState, stop: int, length: int, count: int) -> int:
    """Take out the riders of ``length`` consecutive stops around ``stop``. Returns the new size of the batch."""
    node = routes.node
    stops = 2 * len(state.batch)
    start = count
    for _ in range(below(state.stream, length)):
        if node[stop].prev < stops:
            stop = node[stop].prev
    for _ in range(length):
        if stop >= stops:
            break
        listed = node[stop].aboard
        for index in range(start, count):
            listed |= state.batch[index] == stop // 2
        if not listed:
            state.batch[count] = stop // 2
            count += 1
        stop = node[stop].next
    for index in range(start, count):
        unlink(routes, state.batch[index])
    return count


@lean_kernel
def _ruin(routes: LinkedRoutes, state: SearchState, seed: int) -> int:
    """Remove strings from the routes of riders related to ``seed``, and list their riders in ``state.batch``.

    Returns the number of riders removed, or -1 if a removal made a route late.
    """
    stream = state.stream
    tally = routes.tally[0]
    count = 0
    wanted = 1 + below(stream, int(2 * state.scalars[0].removals))
    has_bookings = state.scalars[0].dial_a_ride
    longest = min(_LONGEST_STRING_OF_BOOKINGS if has_bookings else _LONGEST_STRING, tally.stops / max(tally.active, 1))
    find_related(routes, state, seed)
    if has_bookings and uniform(stream) < _CROSSING_SHARE:
        count = clear_and_exchange(routes, state, seed)
        if count < 0 or count >= wanted:
            return count
    centre = -1
    if has_bookings and uniform(stream) < _BY_STOPS_SHARE:
        centre = 2 * seed + below(stream, 2)
        find_adjacent(routes, state, centre)
    for rank in range(state.related.shape[1]):
        stop = state.adjacent[centre, rank] if centre >= 0 else 2 * state.related[seed, rank] + below(stream, 2)
        one = routes.node[stop].taxi
        if one >= 0 and not routes.taxi[one].touched:
            count = _remove_string(routes, state, stop, 1 + below(stream, int(longest + 0.5)), count)
            if not refresh(routes, one):
                return -1
            if count >= wanted:
                break
    for index in range(tally.touched):
        reassign_route(routes, routes.touched[index], stream)
    return count


@lean_kernel
def _order(routes: LinkedRoutes, state: SearchState, count: int) -> None:
    """Sort the batch by a rule drawn at random: none, urgency, the longest ride, or the hardest to place."""
    rule = below(state.stream, 8)
    keys = state.keys
    batch = state.batch
    for index in range(count):
        rider = batch[index]
        pickup = routes.node[2 * rider]
        key = uniform(state.stream)
        if rule == 0:
            key = pickup.latest_pickup
        elif rule == 1:
            key = pickup.latest_pickup - pickup.soonest
        elif rule == 2:
            key = -routes.minutes[pickup.place, routes.node[2 * rider + 1].place]
        elif rule <= 4:
            key = -state.penalty[rider] * (1 + key)
        while index and keys[index - 1] > key:
            keys[index] = keys[index - 1]
            batch[index] = batch[index - 1]
            index -= 1
        keys[index] = key
        batch[index] = rider


@lean_kernel
def _add_waiting(state: SearchState, count: int, most: int) -> int:
    """Add the last ``most`` of the waiting riders to the batch. Returns its new size."""
    waiting = state.scalars[0].waiting
    for index in range(max(waiting - most, 0), waiting):
        state.batch[count] = state.waiting[index]
        count += 1
    return count


@lean_kernel
def draw_waiting(state: SearchState) -> int:
    """Move a random one of the waiting riders to the end of their list, and return them."""
    last = state.scalars[0].waiting - 1
    drawn = below(state.stream, state.scalars[0].waiting)
    state.waiting[last], state.waiting[drawn] = state.waiting[drawn], state.waiting[last]
    return state.waiting[last]


@lean_kernel
def _absence_price(routes: LinkedRoutes, state: SearchState, rider: int) -> float:
    scalars = state.scalars[0]
    if not scalars.absence:
        return scalars.rider_price
    ride = routes.minutes[routes.node[2 * rider].place, routes.node[2 * rider + 1].place]
    return scalars.absence + (1 + routes.tally[0].delay_weight) * ride


@lean_kernel
def _recreate(routes: LinkedRoutes, state: SearchState, count: int, ceiling: float) -> bool:
    """Insert the batch. Returns whether the cost, with the price of those left out, stays under ``ceiling``."""
    scalars = state.scalars[0]
    is_whole = not scalars.waiting
    for index in range(count):
        rider = state.batch[index]
        price = _absence_price(routes, state, rider)
        room = ceiling - route_cost(routes, state)
        bound = min(room, price) if scalars.absence else room
        opening = opening_price(routes, state, scalars.taxi_price)
        insertion = neighbouring_insertion(routes, state, rider, opening, bound)
        if insertion.taxi < 0:
            ceiling -= price
            is_whole = False
            if room < price or routes.node[2 * rider].promised:
                return False
        elif not apply_insertion(routes, rider, insertion):
            return False
    saves_a_taxi = scalars.taxi_price > 0 and routes.tally[0].taxis < scalars.limit
    if scalars.absence and saves_a_taxi and not is_whole:
        return False  # the taxi would be worth more than the absent riders, who could then never return
    return route_cost(routes, state) < ceiling


@lean_kernel
def anneal_step(routes: LinkedRoutes, state: SearchState, temperature: float) -> None:
    """One step of simulated annealing: ruin, recreate, and accept with probability min(1, exp(-increase / T)).

    The increase is that of `route_cost` plus the price of unserved riders. It is in minutes, as is the ``temperature``
    T. An accepted step changes ``routes``, and the waiting list and best plan in ``state``. A rejected step is rolled
    back.
    """
    scalars = state.scalars[0]
    stream = state.stream
    ceiling = route_cost(routes, state) - temperature * math.log(1 - uniform(stream))
    retrying = scalars.waiting > 0 and uniform(stream) < 0.5
    removed = _ruin(routes, state, draw_waiting(state) if retrying else below(stream, len(state.batch)))
    if removed >= 0:
        count = _add_waiting(state, removed, _MOST_RETRIED if retrying else 0)
        regained = 0.0
        for index in range(removed, count):
            regained += _absence_price(routes, state, state.batch[index])
        _order(routes, state, count)
        if _recreate(routes, state, count, ceiling + regained):
            accept(routes, state, count)
            return
    roll_back(routes)


@lean_kernel
def _refill(routes: LinkedRoutes, state: SearchState, count: int, allowed: float) -> float:
    """Insert the batch within the limit on taxis. Returns ``allowed`` less the penalties of those left out."""
    for index in range(count):
        rider = state.batch[index]
        price = opening_price(routes, state, np.inf)
        insertion = neighbouring_insertion(routes, state, rider, price, np.inf)
        if insertion.taxi < 0 and state.scalars[0].neighbours:
            insertion = best_insertion(routes, rider, price, np.inf, state.stream)
        if insertion.taxi < 0:
            allowed -= state.penalty[rider]
        elif not apply_insertion(routes, rider, insertion):
            return -1.0
        if allowed < 0:
            break
    return allowed


@lean_kernel
def fleet_step(routes: LinkedRoutes, state: SearchState, temperature: float, aimed: bool) -> None:
    """One step of fleet minimisation: ruin and recreate within the limit on taxis.

    The ruin starts from a waiting rider if ``aimed``, and otherwise from any rider. The result is kept if the sum of
    the waiting riders' penalties falls. If the sum is unchanged, the rule of `anneal_step` decides. It changes
    ``routes`` and ``state`` as that does.
    """
    ceiling = route_cost(routes, state) - temperature * math.log(1 - uniform(state.stream))
    seed = draw_waiting(state) if aimed else below(state.stream, len(state.batch))
    removed = _ruin(routes, state, seed)
    if removed >= 0:
        count = _add_waiting(state, removed, 1 if aimed else 0)
        _order(routes, state, count)
        gain = _refill(routes, state, count, state.penalty[seed] if aimed else 0.0)
        if gain > 0 or (gain == 0 and route_cost(routes, state) < ceiling):
            accept(routes, state, count)
            return
    roll_back(routes)
