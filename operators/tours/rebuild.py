"""Local search for the most score: break part of a tour, fill it up again, and accept as in simulated annealing."""

import numpy as np

from ...problems.arrays import Floats, Ints
from ...problems.city_tour.moves import Moves
from ...problems.kernels import Stream, below, kernel, lean_kernel, uniform
from .edits import bring_in, copy, remove, reorder
from .route import CITY, STATE, fill, new_openings, schedule

_LONGEST_CUT = 8


@kernel
def rebuild(
    moves: Moves,
    points: Floats,
    candidates: Ints,
    current: Ints,
    best: Ints,
    heats: Floats,
    stream: Stream,
    knobs: Floats,
) -> None:
    """Take a step at each of ``heats`` from the list ``current``, and keep the best tour seen in ``best``.

    Both lists hold their length in their last entry. The first step only fills the tour up.
    """
    cities = len(points)
    route, wishes, openings = np.empty((3, cities + 2), np.int32), np.empty(cities + 2, np.int32), new_openings(cities)
    wanted, worth = np.empty(cities, np.bool_), np.empty(cities)
    record = _standing(moves, points, route, schedule(moves, best, best[-1], route))
    value, pace = -np.inf, knobs[0] * max(record, 1) / moves.deadline[-1]
    for heat in heats:
        copy(current, wishes, current[-1])
        count = (
            _broken(moves, candidates, wishes, current[-1], route, stream, knobs) if value > -np.inf else current[-1]
        )
        visits = schedule(moves, wishes, count, route)
        _appetites(points, wanted, worth, stream, knobs)
        for city in route[CITY, 1 : visits + 1]:
            wanted[city] = False
        visits = fill(moves, route, visits, wanted, worth, openings)
        standing = _standing(moves, points, route, visits)
        if standing > record:
            record = standing
            _store(route, visits, best)
        tried = standing - pace * _effort(moves, route, visits)
        if tried >= value + heat * np.log(1 - uniform(stream)):
            value = tried
            _store(route, visits, current)


@lean_kernel
def _broken(
    moves: Moves, candidates: Ints, wishes: Ints, count: int, route: Ints, stream: Stream, knobs: Floats
) -> int:
    """Cut out a stretch or two, perhaps after reordering, and perhaps put other cities in their place."""
    if uniform(stream) < knobs[1]:
        reorder(wishes, count, stream)
    place = 0
    while True:
        length = min(1 + int(knobs[2] * uniform(stream) ** 2), count)
        place = below(stream, count - length + 1)
        count = remove(wishes, count, place, length)
        if count == 0 or uniform(stream) > knobs[3]:
            break
    while uniform(stream) < knobs[4]:
        count = bring_in(wishes, count, place, _stranger(moves, candidates, wishes, place, route, stream))
    return count


@lean_kernel
def _stranger(moves: Moves, candidates: Ints, wishes: Ints, place: int, route: Ints, stream: Stream) -> int:
    return candidates[below(stream, len(candidates))]


@lean_kernel
def _appetites(points: Floats, wanted: np.ndarray, worth: Floats, stream: Stream, knobs: Floats) -> None:
    """What each city is worth in this step: its points or their square, blurred, so that no two fillings are alike."""
    squared, blur = below(stream, 2), knobs[5] * uniform(stream)
    for city in range(len(points)):
        luck = uniform(stream)
        wanted[city] = points[city] > 0 and luck > knobs[6]
        worth[city] = (points[city] ** 2 if squared else points[city]) * (1 - blur * luck)


@lean_kernel
def _standing(moves: Moves, points: Floats, route: Ints, visits: int) -> float:
    """The points, less a fraction for a later return."""
    total = 0.0
    for city in route[CITY, 1 : visits + 1]:
        total += points[city]
    return total - 0.5 * route[STATE, visits + 1] / (moves.deadline[-1] + 1) if visits else -1.0


@lean_kernel
def _effort(moves: Moves, route: Ints, visits: int) -> float:
    """The time that a tour uses up. Waiting for a window does not count, since it can be put to use."""
    if not moves.fixed:
        return min(route[STATE, visits + 1], moves.deadline[-1])
    total = 0
    for place in range(visits + 1):
        total += moves.after[route[CITY, place], route[CITY, place + 1]]
    return total


@lean_kernel
def _store(route: Ints, visits: int, wishes: Ints) -> None:
    copy(route[CITY, 1:], wishes, visits)
    wishes[-1] = visits
