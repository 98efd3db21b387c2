"""The state of a local search beside its routes: who is waiting, their penalties, and the best plan so far."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...problems.arrays import Floats, Ints
from ...problems.kernels import Stream, lean_kernel
from ...problems.ride_pooling.model.arrays import Indices, Model, Records
from ...problems.ride_pooling.model.linked_routes import LinkedRoutes, commit, write_routes

Sharing = NDArray[np.int8]

RELATED = 48
"""How many similar riders are listed for each."""

SCALARS = np.dtype(
    [
        ("waiting", "i8"),
        ("aside", "i8"),  # unserved riders who are not listed as waiting, so that nobody tries to place them
        ("limit", "i8"),  # up to this many taxis, a further one costs only its driving
        ("most_work", "i8"),  # the routes' tally of work at which the present ejection search ends
        ("ejection_lead", "i8"),  # the work that ejections have had, less that of the fleet steps between them
        ("taxi_price", "f8"),
        ("rider_price", "f8"),
        ("best_cost", "f8"),
        ("improved", "?"),  # since the caller last cleared it
        ("removals", "f8"),  # the mean number of riders whom one ruin takes out
        ("neighbours", "i8"),  # if above 0, a removed rider is tried only on the routes of this many related riders
        ("dial_a_ride", "?"),  # see Model.is_dial_a_ride
        ("absence", "f8"),  # if above 0, annealing may leave a rider out for this price plus their direct ride
    ],
    align=True,
)


class SearchState(NamedTuple):
    """The arrays that the steps of a local search share and change."""

    stream: Stream
    scalars: Records
    """One record of `SCALARS`."""
    waiting: Indices
    """The riders on no route."""
    batch: Indices
    """The riders whom the present step moves."""
    candidates: Indices
    """Scratch space for a list of taxis."""
    keys: Floats
    """Scratch space for sorting."""
    penalty: Floats
    """How hard each rider has proved to place."""
    related: Indices
    """For each rider, themselves and then the most similar others. A row is -1 until it is needed."""
    adjacent: Indices
    """For each stop, itself and then the nearest others that are due at about its time. A row is -1 until needed."""
    sharing: Sharing
    """For each pair of riders, 1 if one taxi could serve both, -1 if not, and 0 until it is needed."""
    best_first: Ints
    best_stops: Ints
    """In the best plan, taxi ``i`` makes ``best_stops[best_first[i]:best_first[i + 1]]``."""


def new_search_state(model: Model, stream: Stream) -> SearchState:
    riders = model.riders
    return SearchState(
        stream=stream,
        scalars=np.zeros(1, SCALARS),
        waiting=np.zeros(riders, np.int64),
        batch=np.zeros(riders, np.int64),
        candidates=np.zeros(len(model.taxi), np.int64),
        keys=np.zeros(riders),
        penalty=np.ones(riders),
        related=np.full((riders, min(riders, RELATED)), -1, np.int64),
        adjacent=np.full((2 * riders, min(riders, RELATED)), -1, np.int64),
        sharing=np.zeros((riders, riders), np.int8),
        best_first=np.zeros(len(model.taxi) + 1, np.int32),
        best_stops=np.zeros(2 * riders, np.int32),
    )


@lean_kernel
def route_cost(routes: LinkedRoutes, state: SearchState) -> float:
    """The cost in minutes of taxis, driving and weighted delay, without the price of waiting riders."""
    tally = routes.tally[0]
    return tally.taxis * state.scalars[0].taxi_price + tally.driving + tally.delay_weight * tally.delay


@lean_kernel
def accept(routes: LinkedRoutes, state: SearchState, moved: int) -> None:
    """Keep the changes of a step, whose batch has ``moved`` riders; record the plan if it is the best so far."""
    scalars = state.scalars[0]
    waiting = 0
    promises_kept = True
    commit(routes)
    for index in range(scalars.waiting + moved):
        rider = state.waiting[index] if index < scalars.waiting else state.batch[index - scalars.waiting]
        pickup = routes.node[2 * rider]
        if pickup.taxi == -1:
            state.waiting[waiting] = rider
            pickup.taxi = -2  # listed once, though it may be in both arrays
            waiting += 1
            promises_kept &= not pickup.promised
    for index in range(waiting):
        routes.node[2 * state.waiting[index]].taxi = -1
    scalars.waiting = waiting
    cost = route_cost(routes, state) + (waiting + scalars.aside) * scalars.rider_price
    if promises_kept and cost < scalars.best_cost - 1e-7:
        scalars.best_cost = cost
        scalars.improved = True
        write_routes(routes, state.best_first, state.best_stops)


@lean_kernel
def opening_price(routes: LinkedRoutes, state: SearchState, past_the_limit: float) -> float:
    """What it costs to open an idle taxi, which is nothing while the fleet is below its limit."""
    return 0.0 if routes.tally[0].taxis < state.scalars[0].limit else past_the_limit
