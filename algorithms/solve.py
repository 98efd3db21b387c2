"""One algorithm on one problem, from a seed to an outcome with its history."""

import contextlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic

import numpy as np

from ..operators.protocol import Operators
from ..problems.arrays import Floats
from ..problems.ignored import ignored
from ..problems.protocol import Genome, Outcome, TransportProblem
from ..problems.pymoo_views import scoring_through
from .budget import Budget, Meter, without_long_pauses
from .migration import EPOCHS, Migration
from .search import Algorithm, BestOrFront, BudgetSpent, Search
from .usage import Usage, summary


@dataclass
class History:
    """When a run got better. Each row starts with the evaluations and seconds spent by then."""

    costs: list[tuple[int, float, float]] = field(default_factory=list)
    """Then the least feasible cost."""
    entrants: list[tuple[int, float, Floats]] = field(default_factory=list)
    """Then the objective vectors that entered the front."""


@dataclass(frozen=True)
class Solved(Generic[Genome]):
    outcome: Outcome[Genome]
    history: History
    budget: Budget
    """The limits that held."""
    evaluations: int
    seconds: float
    compile_seconds: float
    usage: dict[str, Any]
    """The generations, the rates as they came true, and what each operator did."""


def solve(
    problem: TransportProblem[Genome],
    algorithm: Algorithm,
    operators: Operators,
    budget: Budget,
    seed: int = 0,
    meter: Meter | None = None,
    threads: int = 1,
) -> Solved[Genome]:
    """Run ``algorithm`` on ``problem``, at every stage if it has several, within one budget.

    Each of several ``threads`` makes a search of its own, for all the seconds and an equal part of the evaluations.
    They exchange their finds through `Search.immigrants`.
    """
    limits = algorithm.limits(budget)
    first = np.random.default_rng(seed)
    history = History()
    spent = meter or Meter()
    usages: list[Usage] = []
    streams = [first, *first.spawn(threads - 1)]
    whole = problem
    has_stages = False

    def note(search: Search[Any], improved: bool, entrants: Floats) -> None:
        if search.problem is not whole:
            return  # the cost of one stage says nothing of the whole
        if improved and (not history.costs or search.archive.cost < history.costs[-1][2]):
            history.costs.append((spent.evaluations, spent.seconds, search.archive.cost))
        if len(entrants):
            history.entrants.append((spent.evaluations, spent.seconds, entrants))

    def plan(problem: TransportProblem[Any], *, share: float = 1.0, start: Sequence[Any] = ()) -> Outcome[Any]:
        nonlocal has_stages
        has_stages = has_stages or problem is not whole
        budgets = _split(_share_of(limits, spent, share), threads)
        front = algorithm.wants_front(problem)
        migration = Migration[Any](len(budgets), in_step=limits.evaluations is not None)
        new_search = partial(Search, problem, operators, wants_front=front, start=start, meter=spent, on_offer=note)
        searches = [
            new_search(rng, budget, island=(migration, number) if len(budgets) > 1 else None)
            for number, (rng, budget) in enumerate(zip(streams, budgets, strict=False))
        ]
        for search in searches:
            search.usage.follows_descent = "crossover" in algorithm.reads or "mutation" in algorithm.reads
            usages.append(search.usage)
        outcome = _run_together(algorithm, searches, spent, migration).outcome()
        return replace(outcome, seconds_left=limits.seconds - spent.seconds) if limits.seconds else outcome

    with without_long_pauses(limits), spent:
        outcome = problem.solve(plan)
        if has_stages and isinstance(algorithm, BestOrFront) and algorithm.front:
            ignored("algorithm.front=true has no effect: a plan that is made again as time goes on has no front.")
        return Solved(
            outcome, history, limits, spent.evaluations, spent.seconds, spent.compile_seconds, summary(usages)
        )


def _run_together(
    algorithm: Algorithm, searches: Sequence[Search[Any]], meter: Meter, migration: Migration[Any]
) -> Search[Any]:
    """The search that found the best solution, with the others' fronts added to its own."""

    def run(search: Search[Any]) -> None:
        try:
            with contextlib.suppress(BudgetSpent), scoring_through(search.problem, search.evaluate):
                algorithm.run(search)
        finally:
            migration.post(searches.index(search), EPOCHS, ())  # nobody waits for an island that has ended

    with ThreadPoolExecutor(len(searches)) as pool:
        others = [pool.submit(run, search) for search in searches[1:]]
        try:
            run(searches[0])
        except BaseException:
            meter.stop_asked = lambda: True
            raise
        for other in others:
            other.result()
    winner = min(searches, key=lambda search: (search.archive.violation, search.archive.cost))
    for search in searches:
        if search is not winner and search.archive.front:
            winner.offer(search.archive.front.genomes)
    return winner


def _split(budget: Budget, threads: int) -> list[Budget]:
    if budget.evaluations is None:
        return [budget] * threads
    parts = ((budget.evaluations + number) // threads for number in reversed(range(threads)))
    return [Budget(seconds=budget.seconds, evaluations=part) for part in parts if part]


def _share_of(budget: Budget, spent: Meter, share: float) -> Budget:
    """A stage's limits. Each stage may score one solution, whatever is left."""
    return Budget(
        seconds=max((budget.seconds - spent.seconds) * share, 1e-9) if budget.seconds else None,
        evaluations=max(int((budget.evaluations - spent.evaluations) * share), 1) if budget.evaluations else None,
    )
