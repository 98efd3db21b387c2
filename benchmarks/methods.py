"""On each problem, memetic beside the paper's method, a plain GA and the baselines, at equal seconds."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import fmean, median
from typing import Any, NamedTuple

from evotransit.analysis.indicators import Reference
from evotransit.analysis.records import RunRecord
from evotransit.analysis.statistics import mann_whitney
from evotransit.problems.errors import InputWarning
from evotransit.runs import run

from .harness import Figure, Part, main

RIVALS = ("paper", "ga", "annealing", "random", "greedy")
SECONDS = 1.0


class Case(NamedTuple):
    settings: dict[str, Any]
    unending: dict[str, Any]
    """What keeps the paper's method from stopping before the seconds are spent."""


CASES = {
    "pareto_routes": Case({"instance": "random_grid", "grid_size": 20, "grid_seed": 100}, {"generations": None}),
    "route_guidance": Case(
        {"instance": "rush_hour", "grid_size": 40, "grid_seed": 100, "incidents": "none"}, {"generations": None}
    ),
    "bus_network": Case({"instance": "tehran22"}, {}),
    "ride_pooling": Case({"instance": "paper_city"}, {}),
    "city_tour": Case(
        {"instance": "random_country", "size": 40, "hours": 336, "instance_seed": 100},
        {"generations": None, "patience": 10**9},
    ),
}


def records(problem: str, algorithm: str, seeds: int, threads: int = 1) -> list[RunRecord]:
    settings, unending = CASES[problem]
    overrides = {f"algorithm.{key}": value for key, value in unending.items() if algorithm == "paper"}
    solve = partial(run, problem, settings, algorithm=algorithm, seconds=SECONDS, tracking="off")
    return [solve(seed=seed, overrides=overrides | {"threads": threads}).record for seed in range(seeds)]


def judged(record: RunRecord, reference: Reference | None) -> tuple[float, float]:
    """The figure to show, and a loss to test by."""
    if reference is None:
        return record.value, record.cost
    share = reference.hypervolume(record.minimised(record.front)) / reference.hypervolume(reference.front)
    return 100 * share, -share


def spread(values: Sequence[float]) -> str:
    middle, low, high = (f"{v:,.0f}" if v >= 1e4 else f"{v:.5g}" for v in (median(values), min(values), max(values)))
    return middle if low == high else f"{middle} ({low} to {high})"


def compare(problem: str, quick: bool) -> Iterator[Figure]:
    seeds = 1 if quick else 10
    runs = {"memetic": records(problem, "memetic", seeds), "memetic, 2 cores": records(problem, "memetic", seeds, 2)}
    runs |= {name: records(problem, name, seeds) for name in RIVALS} | {"exact": records(problem, "exact", 1)}
    first = runs["memetic"][0]
    every = [record for some in runs.values() for record in some]
    reference = Reference(record.minimised(record.front) for record in every) if first.seeks_front else None
    ours = [judged(record, reference)[1] for record in runs["memetic"]]
    for name, some in runs.items():
        values, losses = zip(*(judged(record, reference) for record in some), strict=True)
        test = f"against memetic: p = {mann_whitney(ours, losses):.2g}" if name not in ("memetic", "exact") else ""
        yield Figure(
            f"{problem}, {name}: {'% of the best hypervolume' if reference else first.goal}",
            spread(values) + ", proven" * all(record.proven_optimal for record in some),
            test,
            method=f"{len(some)} seeds; {fmean(record.evaluations for record in some):,.0f} evaluations in "
            f"{fmean(record.seconds['search'] for record in some):.2f} of {SECONDS:g} s",
        )


PARTS: dict[str, Part] = {problem: partial(compare, problem) for problem in CASES}

if __name__ == "__main__":
    warnings.simplefilter("ignore", InputWarning)
    main(PARTS)
