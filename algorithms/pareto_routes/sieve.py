"""The front as kernels see it: they test a route by its sums, and spell out only the few that pass."""

from typing import NamedTuple

import numpy as np

from ...problems.arrays import Flags, Floats, Ints, unflatten
from ...problems.kernels import kernel
from ...problems.pareto_routes import ParetoRoutes
from ...problems.pareto_routes.objectives import Formula
from ...problems.paths import Route
from ...problems.paths.corridor import Corridor, repeated_key
from ..archive import DECIMALS

_TOLERANCE = 10.0**-DECIMALS
_NEWCOMERS = 1000
_VECTORS, _ROUTES = 0, 1


class Sieve(NamedTuple):
    """The objective vectors to beat, and the routes that have beaten them since the last `refill`."""

    formula: Formula
    keeps_ties: bool
    vectors: Floats
    """Row 0 is the candidate's."""
    first: Ints
    links: Ints
    counts: Ints
    """How many vectors and how many routes there are."""
    walk: Ints
    """Where a kernel writes the moves of a candidate that has passed."""
    seen: Flags
    fingerprints: np.ndarray
    """A cache of hashes of the routes admitted. Where ties are kept, their vectors do not keep them from returning."""

    @classmethod
    def of(cls, problem: ParetoRoutes) -> "Sieve":
        states = len(problem.graph.corridor.link)
        return cls(
            formula=problem.formula,
            keeps_ties=problem.keeps_ties,
            vectors=np.empty((0, problem.n_obj)),
            first=np.zeros(_NEWCOMERS + 1, np.int32),
            links=np.empty(states + 200 * _NEWCOMERS, np.int32),
            counts=np.zeros(2, np.int32),
            walk=np.empty(3 * states, np.int32),
            seen=np.zeros(problem.graph.key_count, np.bool_),
            fingerprints=np.zeros(2**18, np.int64),
        )

    def refill(self, front: Floats) -> "Sieve":
        """A sieve with these vectors to beat, and no routes yet."""
        vectors = np.empty((1 + len(front) + _NEWCOMERS, front.shape[1]))
        vectors[1 : 1 + len(front)] = front
        return self._replace(vectors=vectors, counts=np.array([1 + len(front), 0], np.int32))

    def routes(self) -> list[Route]:
        return unflatten(self.first[: self.counts[_ROUTES] + 1], self.links)


@kernel
def passes(sieve: Sieve, sums: Floats, length: float) -> bool:
    """Whether a route with these sums would enter the front. Means are taken over ``length``."""
    formula, vectors = sieve.formula, sieve.vectors
    objectives = len(formula.column)
    for axis in range(objectives):
        total = sums[formula.column[axis]] / (max(length, 1.0) if formula.mean[axis] else 1.0)
        vectors[0, axis] = formula.offset[axis] + total / formula.unit[axis]
    for row in range(1, sieve.counts[_VECTORS]):
        covers, betters = True, not sieve.keeps_ties
        for axis in range(objectives):
            lead = vectors[0, axis] - vectors[row, axis]
            covers &= lead >= -_TOLERANCE
            betters |= lead > _TOLERANCE
        if covers and betters:
            ahead = 1 + row // 4  # candidates come in families, so the next one should meet this row sooner
            for axis in range(objectives):
                vectors[ahead, axis], vectors[row, axis] = vectors[row, axis], vectors[ahead, axis]
            return False
    return True


@kernel
def has_room(sieve: Sieve) -> bool:
    """Whether one more route is sure to fit."""
    routes = sieve.counts[_ROUTES]
    return routes < _NEWCOMERS and sieve.first[routes] + len(sieve.seen) <= len(sieve.links)


@kernel
def admit(corridor: Corridor, sieve: Sieve, count: int) -> int:
    """Keep the candidate that has just passed, whose ``count`` moves are in ``sieve.walk``, if it is a legal route.

    Returns the key that it repeats, or -1.
    """
    moves = sieve.walk[:count]
    repeated = repeated_key(corridor, moves, sieve.seen)
    if repeated >= 0 or not has_room(sieve):
        return repeated
    fingerprint = 1
    for move in moves:
        fingerprint = (fingerprint ^ (fingerprint >> 29) ^ move) * 0x2545F4914F6CDD1D
    slot = (fingerprint >> 32) % len(sieve.fingerprints)
    if sieve.fingerprints[slot] != fingerprint:
        sieve.fingerprints[slot] = fingerprint
        row, route = sieve.counts[_VECTORS], sieve.counts[_ROUTES]
        for axis in range(sieve.vectors.shape[1]):
            sieve.vectors[row, axis] = sieve.vectors[0, axis]
        for step in range(count - 1):
            sieve.links[sieve.first[route] + step] = corridor.link[corridor.head[moves[step]]]
        sieve.first[route + 1] = sieve.first[route] + count - 1
        sieve.counts[_VECTORS], sieve.counts[_ROUTES] = row + 1, route + 1
    return -1
