"""Local search for objectives that more visits can harm: the paper's ratio, or a weighted sum for the front."""

import numpy as np

from ...problems.arrays import Floats, Ints
from ...problems.city_tour.model.decoding import MISSING, RATIO, TOTALS, decode, hop, root_of_wait
from ...problems.city_tour.model.tables import Tables
from ...problems.kernels import Stream, below, kernel, lean_kernel, uniform
from .edits import copy, edit_repeatedly

_PER_MISSING_CITY = 1000.0
_CHANCE_OF_A_NEW_TAIL = 0.3
_CHANCE_OF_GOING_ON = 0.8
_CITIES_DRAWN = 8


@kernel
def anneal(
    tables: Tables, weights: Floats, candidates: Ints, current: Ints, best: Ints, temperatures: Floats, stream: Stream
) -> None:
    """Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on a wish list.

    It maximises the sum of a tour's totals times their weights, less a penalty for each missing city. The paper's ratio
    enters by its logarithm. A step makes one or more random edits, or gives the tour a new tail if the ratio has
    weight. The result is accepted with probability min(1, exp(gain / T)). The first step only scores ``current``.

    Parameters
    ----------
    weights
        One for each total from ``SCORE`` to ``RATIO``.
    candidates
        The cities that may be inserted.
    current, best
        The list that the search stands at, and the best one seen. Each holds its genes, and their number in its last
        entry. Both are changed.
    temperatures
        T for each step, in the units of the weighted sum.
    stream
        The state of the random numbers, which is advanced.
    """
    end = len(tables.score)
    ways = len(tables.journeys)
    genes = np.empty(end + 2, np.int32)
    kept = np.empty(end + 2, np.int32)
    totals = np.empty(TOTALS)
    decode(tables, best[: best[-1]], kept, totals)
    best_value = _value(totals, weights)
    value = -np.inf
    for temperature in temperatures:
        count = current[-1]
        copy(current, genes, count)
        if value > -np.inf and weights[RATIO] and uniform(stream) < _CHANCE_OF_A_NEW_TAIL:
            count = _rebuild_tail(tables, genes, below(stream, count), candidates, stream)
        elif value > -np.inf:
            count = edit_repeatedly(genes, count, candidates, ways, end, stream)
        count = decode(tables, genes[:count], kept, totals)
        count += kept[count] != end  # the gene of the end stays only if it names a way
        candidate_value = _value(totals, weights)
        if candidate_value > best_value:
            best_value = candidate_value
            best[-1] = count
            copy(kept, best, count)
        if candidate_value >= value + temperature * np.log(1 - uniform(stream)):
            value = candidate_value
            current[-1] = count
            copy(kept, current, count)


@lean_kernel
def _rebuild_tail(tables: Tables, genes: Ints, count: int, candidates: Ints, stream: Stream) -> int:
    """Keep the first ``count`` genes, and append cities that need little waiting. Returns the new count.

    Each is the best of a few drawn at random. The best ratio often belongs to a chain of close connections that no
    small edit of another tour leads to.
    """
    transitions = tables.transitions
    city = transitions.start
    state = transitions.origin
    free = 0
    for place in range(len(candidates)):
        if place == count:
            chosen = -1
            most = 0.0
            for _ in range(_CITIES_DRAWN):
                to = candidates[below(stream, len(candidates))]
                leave, _, _, _, after = hop(tables, city, state, to, 0)
                rating = uniform(stream) / (root_of_wait(leave - free, tables.per_hour) if place else 1.0)
                if after <= transitions.deadline[to] and rating > most and not _holds(genes, count, to):
                    chosen = to
                    most = rating
            if chosen < 0:
                break
            genes[place] = chosen
            count += 1
            if uniform(stream) > _CHANCE_OF_GOING_ON:
                break
        _, _, _, free, state = hop(tables, city, state, genes[place], 0)
        city = genes[place]
    return count


@lean_kernel
def _holds(genes: Ints, count: int, city: int) -> bool:
    found = False
    for place in range(count):
        found |= genes[place] == city
    return found


@lean_kernel
def _value(totals: Floats, weights: Floats) -> float:
    value = weights[RATIO] * np.log(totals[RATIO] + 1e-12) - _PER_MISSING_CITY * totals[MISSING]
    for total in range(RATIO):
        value += weights[total] * totals[total]
    return value
