"""Evolution of line sets in which every member is annealed."""

import math
from typing import Any

import numpy as np
from pydantic import Field, PositiveFloat

from ...operators.lines import Annealer
from ...problems.arrays import Floats
from ...problems.bus_network import BusNetwork, Plan
from ..search import BestOrFront, Search
from .base import bus_problem, is_at_bound, slice_size

_HOT, _WARM, _COLD = 0.12, 0.04, 0.002
"""The shares of uphill moves taken at the start of a new member's chain, at the start of a child's, and at the end."""
_MIN_STEPS = 2000
_MUTANTS = 100
_TIE_BREAK = 1e-6
_POLISH = 0.03
"""The share of the budget that is kept for breaking ties by the other objective."""
_EXTREME, _BETWEEN = 0.15, 0.02
"""For a front, the largest shares of the budget that go to one end, and to one point between."""


class LineMemetic(BestOrFront):
    """A few annealed members, whose children by crossover are annealed in turn and replace the worst.

    A chain is given more steps the more stops the lines have, and cools faster if the budget would end first. So a
    small network sees many generations, and a large one a single long chain.
    """

    counts = "each move tried, most of them scored only until they are seen to be too costly"

    pop_size: int = Field(6, ge=1)
    """Members of the population."""
    effort: PositiveFloat = 1.0
    """A factor on the length of each annealing chain."""

    def run(self, search: Search[Any]) -> None:
        problem = bus_problem(search)
        starts = list(search.start) or search.sample_new(1)
        costs = search.evaluate(starts)
        starts = [starts[row] for row in np.lexsort((costs.cost, costs.violation))]
        if len(problem.fixed) == problem.rules.max_lines:
            return
        if search.wants_front:
            self._spread(search, starts[0])
        else:
            self._evolve(search, starts)

    def _evolve(self, search: Search[Plan], starts: list[Plan]) -> None:
        problem = bus_problem(search)
        bound, members = problem.cost_bound(), dict[Plan, tuple[float, float]]()
        until = 1 - _POLISH if 0 in problem.weights else 1.0
        born = 0
        while search.progress < until and not is_at_bound(search, bound):
            if born < self.pop_size or len(members) < 2:
                plan = starts[born] if born < len(starts) else search.sample_new(1)[0]
                uphill = _WARM if born < len(search.start) else _HOT
            else:
                mother, father = (list(members)[row] for row in search.rng.permutation(len(members))[:2])
                plan, uphill = search.cross(mother, father)[0], _WARM
            plan = self._anneal(search, plan, problem.weights, uphill, until)
            scores = search.offer([plan])
            members[plan] = scores.violation[0], scores.cost[0]
            members = {plan: members[plan] for plan in sorted(members, key=members.__getitem__)[: self.pop_size]}
            search.population, born = list(members), born + 1
        self._break_ties(search)

    def _break_ties(self, search: Search[Plan]) -> None:
        """Give the other objective a tiny weight: one cold chain from the best plan, then some warm ones."""
        passenger, operator = (weight or _TIE_BREAK for weight in bus_problem(search).weights)
        for uphill in (_COLD, *[_WARM] * 3 * self.pop_size):
            assert search.archive.best is not None
            self._anneal(search, search.archive.best, (passenger, operator), uphill, 1.0)

    def _spread(self, search: Search[Plan], start: Plan) -> None:
        """Anneal towards each end of the front, then again and again from a member towards the gap beside it.

        Mutants of the members fill the hollows of the front, which no weighted sum favours.
        """
        front = search.archive.front
        assert front is not None
        problem = bus_problem(search)
        goal = problem.weights
        for weights in dict.fromkeys([goal, (1.0, 0.0), (0.0, 1.0)]):
            self._anneal(search, start, weights, _HOT, search.progress + _EXTREME)
        while True:
            plan, weights = _aim_at_gap(front.genomes, front.vectors, search.rng) if front.genomes else (start, goal)
            self._anneal(search, plan, weights, _WARM, search.progress + _BETWEEN)
            search.population = members = front.genomes or [start]
            picks = search.rng.integers(len(members), size=min(slice_size(problem, sum(map(len, plan))), _MUTANTS))
            search.evaluate([search.mutate(members[pick]) for pick in picks])

    def _anneal(self, search: Search[Plan], plan: Plan, weights: tuple[float, float], hot: float, until: float) -> Plan:
        """Cool from the share ``hot`` of uphill moves, over a chain's steps or ``until`` that progress."""
        problem = bus_problem(search)
        annealer, began = Annealer(problem, plan, weights, search.rng), search.progress
        room, steps, cooled, offered = max(min(until, 1.0) - began, 1e-9), 0, 0.0, plan
        while cooled < 1:
            calls = sum(map(len, offered))
            length = self._chain_length(problem, calls)
            portion = min(length, room * (search.budget.evaluations or math.inf)) / 50
            allowed = search.allowance(int(min(slice_size(problem, calls), portion + 1)))
            annealer.run(allowed, hot * (_COLD / hot) ** cooled)
            search.spend(allowed)
            steps += allowed
            cooled = max(cooled, steps / length, (search.progress - began) / room, search.progress >= 1)
            best = annealer.best
            search.offer([best] * (best != offered) + ([annealer.current] if search.wants_front else []))
            offered = best
        return offered

    def _chain_length(self, problem: BusNetwork, calls: int) -> float:
        rules = problem.rules
        size = 10 * rules.max_lines * len(problem.candidates) if rules.candidates_only else calls**3
        return self.effort * max(size, _MIN_STEPS)


def _aim_at_gap(plans: list[Plan], vectors: Floats, rng: np.random.Generator) -> tuple[Plan, tuple[float, float]]:
    """One of two neighbours on the front, the likelier the farther apart, and weights under which they are alike."""
    order = np.argsort(vectors[:, 0])
    steps = np.abs(np.diff(vectors[order], axis=0))
    if len(steps):
        widths = np.hypot(*(steps / steps.sum(axis=0)).T)
        gap = int(rng.choice(len(widths), p=widths / widths.sum()))
        plan, scale = plans[order[gap + rng.integers(2)]], steps[max(gap - 2, 0) : gap + 3].sum(axis=0)
    else:
        plan, scale = plans[0], vectors[0] + 1
    return plan, (1 / float(scale[0]), float(rng.lognormal(0, 0.3) / scale[1]))
