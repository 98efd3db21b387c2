"""Multi-objective label-setting with lower bounds (Martins, 1984; Mandow and Pérez de la Cruz, 2010), in slices.

A label is a walk from the source. Labels are settled in the order of a weighted sum of their costs plus lower bounds,
so none is later dominated. One is dropped if a settled label of its state dominates it, or the front its bound.

Walks may repeat keys, apart from a few *guarded* ones. If one that does reaches the front, its key is guarded too and
the search starts again: decremental state-space relaxation (Boland, Dethridge and Dumitrescu, 2006).
"""

from typing import NamedTuple

import numpy as np

from ...problems.arrays import Floats, Ints
from ...problems.kernels import heap_pop, heap_push, kernel
from ...problems.pareto_routes import ParetoRoutes
from ...problems.paths.corridor import SINK, SOURCE, Corridor
from ...problems.paths.shortest import weighted
from .sieve import Sieve, admit, has_room, passes

_MADE, _QUEUED = 0, 1


class _Labels(NamedTuple):
    """Arrays with a row per label. Label 0 is the empty walk."""

    sums: Floats
    guards: np.ndarray
    """A bit for each guarded key that the walk has met."""
    move: Ints
    parent: Ints
    older: Ints
    """The label settled before it at the same state, or -1."""
    keys: Floats
    items: Ints


class _Rules(NamedTuple):
    weights: Floats
    guard_of: Ints
    """Each key's bit, or -1."""
    first_compared: int
    first_objective: int
    """Length, column 0, is compared where it is an objective or limited; it breaks ties only where it is the former."""
    keeps_ties: bool


class LabelSetting:
    """The exact front where all objectives are sums."""

    def __init__(self, problem: ParetoRoutes, max_bytes: float) -> None:
        self._corridor, self._max_bytes = problem.graph.corridor, max_bytes
        first_objective = int(problem.formula.column.min())
        first_compared = first_objective if np.isinf(self._corridor.limit) else 0
        weights = problem.graph.even_weights.copy()
        weights[:first_compared] = 0
        guard_of = np.full(problem.graph.key_count, -1, np.int32)
        self._rules = _Rules(weights, guard_of, first_compared, first_objective, problem.keeps_ties)
        self._fan_out = int(np.diff(self._corridor.first).max())
        self._restart()

    @property
    def finished(self) -> bool:
        return not self._counts[_QUEUED]

    def advance(self, sieve: Sieve, steps: int) -> int:
        """Take up to ``steps`` labels off the queue, and return how many. Raises `MemoryError` at the limit."""
        self._reserve(int(self._counts[_MADE]) + steps * self._fan_out)
        taken, repeated = _settle(self._corridor, sieve, self._rules, self._labels, self._newest, self._counts, steps)
        if repeated >= 0:
            self._rules.guard_of[repeated] = self._rules.guard_of.max() + 1
            self._restart()
        return taken

    def _restart(self) -> None:
        words = int(self._rules.guard_of.max()) // 64 + 1
        sums, guards = np.zeros((1, len(self._rules.weights))), np.zeros((1, words), np.int64)
        move, parent, older, items = np.array([[-1], [-1], [-1], [0]], np.int32)
        self._labels = _Labels(sums, guards, move, parent, older, np.zeros(1), items)
        self._newest = np.full(len(self._corridor.link), -1, np.int32)
        self._counts = np.ones(2, np.int32)

    def _reserve(self, needed: int) -> None:
        held = len(self._labels.move)
        if needed <= held:
            return
        # While they are copied, the old arrays and the new both take memory.
        affordable = int(self._max_bytes / sum(array[0].nbytes for array in self._labels)) - held
        if needed > affordable:
            raise MemoryError
        rows = min(2 * needed, affordable)
        self._labels = _Labels._make(_enlarged(array, rows) for array in self._labels)


def _enlarged(array: np.ndarray, rows: int) -> np.ndarray:
    larger = np.empty((rows, *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger


@kernel
def _settle(
    corridor: Corridor, sieve: Sieve, rules: _Rules, labels: _Labels, newest: Ints, counts: Ints, steps: int
) -> tuple[int, int]:
    """Returns the number of labels taken, and the key repeated by a walk that reached the front, or -1."""
    hope, taken = np.empty((1, len(rules.weights))), 0
    while taken < steps and counts[_QUEUED] and has_room(sieve):
        label, taken = labels.items[0], taken + 1
        counts[_QUEUED] = heap_pop(labels.keys, labels.items, counts[_QUEUED])
        state = corridor.head[labels.move[label]] if label else SOURCE
        if not _is_promising(corridor, sieve, rules, labels, label, state, newest[state], hope):
            continue
        if state == SINK:
            repeated = admit(corridor, sieve, _write_walk(labels, label, sieve.walk))
            if repeated >= 0:
                return taken, repeated
            continue
        labels.older[label], newest[state] = newest[state], label
        for move in range(corridor.first[state], corridor.first[state + 1]):
            child, after = counts[_MADE], corridor.head[move]
            if _extend(corridor, rules, labels, label, move, child) and _is_promising(
                corridor, sieve, rules, labels, child, after, newest[after], hope
            ):
                rank = weighted(hope, 0, rules.weights)
                counts[_QUEUED] = heap_push(labels.keys, labels.items, counts[_QUEUED], rank, child)
                counts[_MADE] += 1
    return taken, -1


@kernel
def _extend(corridor: Corridor, rules: _Rules, labels: _Labels, label: int, move: int, child: int) -> bool:
    """Write ``label`` followed by ``move`` into the row ``child``. False if that repeats a guarded key."""
    labels.move[child], labels.parent[child] = move, label
    for column in range(labels.sums.shape[1]):
        labels.sums[child, column] = labels.sums[label, column] + corridor.cost[move, column]
    for word in range(labels.guards.shape[1]):
        labels.guards[child, word] = labels.guards[label, word]
    guard = rules.guard_of[corridor.key[corridor.head[move]]]
    if guard < 0:
        return True
    labels.guards[child, guard // 64] |= 1 << guard % 64
    return labels.guards[child, guard // 64] != labels.guards[label, guard // 64]


@kernel
def _is_promising(
    corridor: Corridor, sieve: Sieve, rules: _Rules, labels: _Labels, label: int, state: int, rival: int, hope: Floats
) -> bool:
    """Whether ``label`` may lead to the front, given the labels settled from ``rival`` back. Its bound is ``hope``."""
    sums, guards = labels.sums, labels.guards
    for column in range(sums.shape[1]):
        hope[0, column] = sums[label, column] + corridor.bound[state, column]
    if hope[0, 0] > corridor.limit:
        return False
    while rival >= 0:
        covers, betters = True, not rules.keeps_ties
        for column in range(rules.first_compared, sums.shape[1]):
            covers &= sums[rival, column] <= sums[label, column]
            betters |= column >= rules.first_objective and sums[rival, column] < sums[label, column]
        for word in range(guards.shape[1]):
            covers &= guards[rival, word] & ~guards[label, word] == 0
        if covers and (betters or _descends_from(labels.parent, label, rival)):
            return False
        rival = labels.older[rival]
    return passes(sieve, hope[0], hope[0, 0])


@kernel
def _descends_from(parent: Ints, label: int, ancestor: int) -> bool:
    """A label that ties with its own ancestor has gone round a cycle of no cost, and could do so for ever."""
    while label > ancestor:
        label = parent[label]
    return label == ancestor


@kernel
def _write_walk(labels: _Labels, last: int, walk: Ints) -> int:
    """Write a label's moves into ``walk``, and return how many. A walk too long for it is cut, and repeats a key."""
    count, label = 0, last
    while label:
        count, label = count + 1, labels.parent[label]
    for step in range(count - 1, -1, -1):
        if step < len(walk):
            walk[step] = labels.move[last]
        last = labels.parent[last]
    return min(count, len(walk))
