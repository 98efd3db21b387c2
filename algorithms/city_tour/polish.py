"""Local search on one tour, in slices that respect the budget."""

import numpy as np

from ...operators.tours.rebuild import rebuild
from ...operators.tours.wander import wander
from ...problems.arrays import Floats, Ints
from ...problems.city_tour import CityTour
from ...problems.city_tour.tours import CITY_BITS, RATIO, Tour
from ...problems.kernels import new_stream
from ..search import Search

K = dict(
    pace=0.3,
    reo=0.2,
    cut=8,
    again=0.4,
    force=0.2,
    blur=0.9,
    blink=0.02,
    heat=0.5,
    cool=0.1,
    wheat=0.3,
    wcool=0.2,
    wsteps=5,
    restart=8,
)

_WORK_PER_SLICE = 200_000
"""Steps times cities."""


class Polisher:
    """Improves tours for the problem's own objective, or for a weighted sum of the totals."""

    def __init__(self, search: Search[Tour], problem: CityTour) -> None:
        self._search, self._problem, self._stream = search, problem, new_stream(search.rng)
        self._candidates = np.array(problem.candidates, np.int32)
        self._points = problem.points + (problem.points.sum() + 1) * problem.tables.must
        self._heat = K["heat"] * max(float(problem.points[self._candidates].mean()), 1.0)
        self._slice = max(_WORK_PER_SLICE // len(problem.points), 1)

    def polished(self, tour: Tour, steps: int) -> Tour:
        """The best tour that an annealing of ``steps`` from ``tour`` meets."""
        if self._problem.settings.objective == "paper":
            return self.weighed(tour, steps * K["wsteps"], np.eye(RATIO + 1)[RATIO], K["wheat"])
        cities = [gene & CITY_BITS for gene in tour if gene & CITY_BITS < len(self._points)]
        current, best = self._held(cities), self._held(cities)
        knobs = np.array([K[k] for k in ["pace", "reo", "cut", "again", "force", "blur", "blink"]], float)
        for heats in self._slices(self._heat * np.geomspace(1, K["cool"], steps), best):
            rebuild(
                self._problem.tables.moves, self._points, self._candidates, current, best, heats, self._stream, knobs
            )
        return _genome(best)

    def weighed(self, tour: Tour, steps: int, weights: Floats, heat: float) -> Tour:
        """The same for the sum of the totals times ``weights``, starting at the temperature ``heat``."""
        current, best = self._held(tour), self._held(tour)
        for heats in self._slices(heat * np.geomspace(1, K["wcool"], steps), best):
            wander(self._problem.tables, weights, self._candidates, current, best, heats, self._stream)
        return _genome(best)

    def _held(self, genes) -> Ints:
        held = np.zeros(len(self._points) + 2, np.int32)
        held[: len(genes)], held[-1] = genes, len(genes)
        return held

    def _slices(self, heats: Floats, best: Ints):
        """Pieces of ``heats``. After each, it is paid for and ``best`` is offered."""
        while len(heats):
            steps = self._search.allowance(min(len(heats), self._slice))
            yield heats[:steps]
            self._search.spend(steps)
            self._search.offer([_genome(best)])
            heats = heats[steps:]


def _genome(held: Ints) -> Tour:
    return tuple(held[: held[-1]].tolist())
