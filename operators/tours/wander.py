"""Local search for objectives that more visits can harm: the paper's ratio, or a weighted sum for the front."""

import numpy as np

from ...problems.arrays import Floats, Ints
from ...problems.city_tour.tours import MISSING, RATIO, Tables, decode
from ...problems.kernels import Stream, kernel, lean_kernel, uniform
from .edits import copy, edit

_PER_MISSING_CITY = 1000.0


@kernel
def wander(
    tables: Tables, weights: Floats, candidates: Ints, current: Ints, best: Ints, heats: Floats, stream: Stream
) -> None:
    """Simulated annealing by edits, with a step at each of ``heats``; see `rebuild` for ``current`` and ``best``.

    It maximises the sum of the totals times their ``weights``, in which the ratio enters by its logarithm.
    """
    end, ways = len(tables.score), len(tables.journeys)
    genes, kept, totals = np.empty(end + 2, np.int32), np.empty(end + 2, np.int32), np.empty(MISSING + 1)
    decode(tables, best[: best[-1]], kept, totals)
    record, value = _value(totals, weights), -np.inf
    for heat in heats:
        count = current[-1]
        copy(current, genes, count)
        while value > -np.inf:
            count = edit(genes, count, candidates, ways, end, stream)
            if uniform(stream) < 0.6:
                break
        count = decode(tables, genes[:count], kept, totals)
        count += kept[count] != end  # the gene of the end stays only if it names a way
        tried = _value(totals, weights)
        if tried > record:
            record, best[-1] = tried, count
            copy(kept, best, count)
        if tried >= value + heat * np.log(1 - uniform(stream)):
            value, current[-1] = tried, count
            copy(kept, current, count)


@lean_kernel
def _value(totals: Floats, weights: Floats) -> float:
    value = weights[RATIO] * np.log(totals[RATIO] + 1e-12) - _PER_MISSING_CITY * totals[MISSING]
    for total in range(RATIO):
        value += weights[total] * totals[total]
    return value
