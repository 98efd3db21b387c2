"""Local search among the tours that score the same, for the least discomfort."""

import numpy as np

from ...problems.arrays import Floats, Ints
from ...problems.city_tour.model.decoding import DISCOMFORT, MISSING, SCORE, TIME, TOTALS, choose_journeys, decode
from ...problems.city_tour.model.retiming import new_partial_trips
from ...problems.city_tour.model.tables import BY_RETURN, Tables
from ...problems.kernels import Stream, kernel, lean_kernel, uniform
from .edits import copy, edit_repeatedly

_SAME_SCORE = 1e-7


@kernel
def reduce_discomfort(
    tables: Tables, candidates: Ints, current: Ints, best: Ints, temperatures: Floats, stream: Stream
) -> None:
    """Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on a feasible tour of a timetable.

    A step makes one or more random edits. It is refused if it loses score or, under ``objective=score``, returns
    later; and taken if it gains in those. Otherwise it is taken with probability min(1, exp(-rise / T)), where the
    rise is that of the discomfort, as a share of the best tour's.

    Parameters
    ----------
    candidates
        The cities that may be inserted.
    current, best
        The tour that the search stands at, and the best one seen. Each holds its cities, and their number in its last
        entry. Both are changed.
    temperatures
        T for each step.
    stream
        The state of the random numbers, which is advanced.
    """
    end = len(tables.score)
    genes = np.empty(end + 2, np.int32)
    kept = np.empty(end + 2, np.int32)
    chosen = np.empty(end + 2, np.int32)
    partial = new_partial_trips(tables)
    standard = np.empty(TOTALS)
    totals = np.empty(TOTALS)
    choose_journeys(tables, kept, decode(tables, best[: best[-1]], kept, standard), partial, chosen, standard)
    choose_journeys(tables, kept, decode(tables, current[: current[-1]], kept, totals), partial, chosen, totals)
    discomfort = totals[DISCOMFORT]
    for temperature in temperatures:
        copy(current, genes, current[-1])
        count = edit_repeatedly(genes, current[-1], candidates, 1, end, stream)
        visits = decode(tables, genes[:count], kept, totals)
        gain = _gain(tables, totals, standard)
        if gain < 0:
            continue
        choose_journeys(tables, kept, visits, partial, chosen, totals)
        allowed_rise = -temperature * standard[DISCOMFORT] * np.log(1 - uniform(stream))
        if gain > 0 or totals[DISCOMFORT] <= discomfort + allowed_rise:
            discomfort = totals[DISCOMFORT]
            current[-1] = visits
            copy(kept, current, visits)
        if gain > 0 or totals[DISCOMFORT] < standard[DISCOMFORT]:
            for total in range(TOTALS):
                standard[total] = totals[total]
            best[-1] = visits
            copy(kept, best, visits)


@lean_kernel
def _gain(tables: Tables, totals: Floats, standard: Floats) -> float:
    """Above, at or below zero, by all that counts before comfort."""
    if totals[MISSING]:
        return -1.0
    if abs(totals[SCORE] - standard[SCORE]) > _SAME_SCORE:
        return totals[SCORE] - standard[SCORE]
    return standard[TIME] - totals[TIME] if tables.retiming == BY_RETURN else 0.0
