"""The travel times of the final check, from SciPy's search and not from the kernel that search relies on."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..roads import Network, legal_moves

_KEPT_TIMES = 10_000_000


class Stopwatch:
    """The quickest legal legs on a network.

    Its graph has a vertex per state of `legal_moves`, then one per junction to leave from, then one to arrive at.

    Attributes
    ----------
    legs
        The minutes of each pair of junctions that has been looked up; infinite if there is no route.
    """

    def __init__(self, network: Network, taxi_starts: list[int]) -> None:
        from scipy.sparse import csr_array

        moves, junctions = legal_moves(network), np.arange(len(network.node_ids))
        states, exits = np.arange(len(moves.link)), np.flatnonzero(~network.barrier[network.head])
        self._leave, self._arrive = len(states), len(states) + len(junctions)
        arcs = [
            (np.repeat(states, np.diff(moves.first)), moves.after, network.minutes[moves.link[moves.after]]),
            (self._leave + network.tail[exits], exits, network.minutes[exits]),
            (states, self._arrive + network.head[moves.link], np.zeros(len(states))),
            (self._leave + junctions, self._arrive + junctions, np.zeros(len(junctions))),
        ]
        tail, head, minutes = map(np.concatenate, zip(*arcs, strict=True))
        size = self._arrive + len(junctions)
        self._graph = csr_array((minutes, (tail.astype(np.int32), head.astype(np.int32))), shape=(size, size))
        self._from = lru_cache(_KEPT_TIMES // len(junctions))(lambda source: self._search([source]))
        self._nearest = self._search(sorted(set(taxi_starts)))
        self.legs: dict[tuple[int, int], float] = {}

    def from_nearest_taxi(self, junction: int) -> float:
        return float(self._nearest[junction])

    def look_up(self, legs: Iterable[tuple[int, int]]) -> None:
        """Add to `legs`, with one search per junction that they start from."""
        targets = defaultdict(list)
        for source, target in set(legs).difference(self.legs):
            targets[source].append(target)
        for source, ends in targets.items():
            minutes = self._from(source)
            self.legs.update({(source, end): float(minutes[end]) for end in ends})

    def _search(self, sources: list[int], limit: float = math.inf) -> Floats:
        from scipy.sparse.csgraph import dijkstra

        minutes = dijkstra(self._graph, indices=self._leave + np.array(sources), min_only=True, limit=limit)
        return minutes[self._arrive :].copy()
