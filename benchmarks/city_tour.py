"""How near the algorithms of city_tour come to the optimum, and how long they take."""

import multiprocessing
import tempfile
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np

from evotransit.problems.city_tour import CityTour, TourSettings
from evotransit.problems.errors import InfeasibleError
from evotransit.runs import Result, run

from .city_tour_feeds import command_seconds
from .harness import DATA, Figure, best_known, main, peak_megabytes

OPTW = DATA / "tour" / "optw"
PAPERS_MODEL = {"objective": "paper", "max_changes": 0}


def solved(settings: dict[str, Any], algorithm: str, seconds: float | None = None, seed: int = 0) -> Result:
    return run("city_tour", settings, algorithm=algorithm, seconds=seconds, seed=seed, out=None, tracking="off")


def errors(model: dict[str, Any], requests: Iterable[int], seeds: int) -> list[tuple[float, float]]:
    """For each request that has a tour, the error of memetic's mean against the optimum and against its own best."""
    found = []
    for request in requests:
        settings = {"instance": "iran_request", "instance_seed": request} | model
        try:
            optimum = solved(settings, "exact")
        except InfeasibleError:
            continue
        if not optimum.proven_optimal:
            raise RuntimeError(f"exact did not finish on {settings}")
        values = [solved(settings, "memetic", 0.2, seed).record.value for seed in range(seeds)]
        found.append((1 - fmean(values) / optimum.record.value, 1 - fmean(values) / max(values)))
    return [(max(one, 0), max(other, 0)) for one, other in found]


def _protocol(model: dict[str, Any], quick: bool) -> tuple[np.ndarray, str]:
    requests, seeds = (4, 4) if quick else (50, 30)
    found = errors(model, range(requests), seeds)
    return np.array(found).T, f"{requests} requests, {len(found)} with a tour; {seeds} seeds, 0.2 s a run"


def _mean_and_worst(shares: np.ndarray) -> str:
    return f"{shares.mean():.3%}, worst request {shares.max():.2%}"


def score(quick: bool) -> Iterator[Figure]:
    (of_optimum, _), method = _protocol({}, quick)
    yield Figure("score: mean error against the optimum", _mean_and_worst(of_optimum), "", "0.1%", method)


def ratio(quick: bool) -> Iterator[Figure]:
    (of_optimum, of_seeds), method = _protocol(PAPERS_MODEL, quick)
    yield Figure("paper's model: mean against best of seeds", _mean_and_worst(of_seeds), "paper: 5.2%", "1%", method)
    yield Figure("paper's model: mean error against the optimum", _mean_and_worst(of_optimum), method=method)


def exact(quick: bool) -> Iterator[Figure]:
    """Trips of up to two weeks, in which most cities fit and bounds prune least."""
    solved({}, "exact")
    for size, count, target in ((15, 10, "1 s"), (20, 1 if quick else 3, "60 s")):
        trips = [(seed, hours) for seed in range(count) for hours in ((168,) if quick else (168, 252, 336))]
        runs = [
            solved({"instance": "random_country", "size": size, "instance_seed": s, "hours": h}, "exact")
            for s, h in trips
        ]
        seconds = [result.record.seconds["load"] + result.record.seconds["search"] for result in runs]
        yield Figure(
            f"exact, {size} cities",
            f"median {median(seconds):.2f} s, longest {max(seconds):.2f} s",
            target=target,
            method=f"loading and search; {sum(result.proven_optimal for result in runs)} of {len(runs)} proven",
        )


def hundred(quick: bool) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        command_seconds({}, Path(folder), "budget.evaluations=10000")  # compiles
        seconds, _ = command_seconds({"instance": "random_country", "size": 100, "hours": 336}, Path(folder))
    yield Figure("100 cities", f"{seconds:.1f} s", target="10 s", method="whole command with defaults, two weeks")


def orienteering(quick: bool) -> Iterator[Figure]:
    known = {row["instance"]: float(row["score"]) for row in best_known("city_tour")}
    names = list(known)[:: 13 if quick else 1]
    seeds = 1 if quick else 3
    ours = []
    theirs = []
    for name in names:
        runs = [solved({"instance": str(OPTW / f"{name}.txt")}, "memetic", 1, seed) for seed in range(seeds)]
        ours.append(1 - median(result.record.value for result in runs) / known[name])
        theirs.append(1 - _pyvrp_score(runs[0].problem, 5) / known[name])
    yield Figure(
        "orienteering: mean gap to the best known",
        f"{fmean(ours):.2%} at 1 s, worst {max(ours):.1%} ({names[np.argmax(ours)]})",
        f"PyVRP: {fmean(theirs):.2%} at 5 s, worst {max(theirs):.1%} ({names[np.argmax(theirs)]})",
        "0.3%, and below PyVRP",
        f"{len(names)} instances; the median of {seeds} seeds of ours, one of PyVRP",
    )


def wide_windows(quick: bool) -> Iterator[Figure]:
    """pr11 to pr19, the hardest of the orienteering instances."""
    known = {row["instance"]: float(row["score"]) for row in best_known("city_tour") if row["instance"] > "pr10"}
    names = [name for name in known if name.startswith("pr")][: 1 if quick else None]
    seeds = range(1 if quick else 3)
    gaps = {}
    for name in names:
        runs = [solved({"instance": str(OPTW / f"{name}.txt")}, "memetic", 3, seed) for seed in seeds]
        gaps[name] = 1 - median(result.record.value for result in runs) / known[name]
    yield Figure(
        "orienteering, pr11 to pr19: mean gap to the best known",
        f"{fmean(gaps.values()):.2%}; " + ", ".join(f"{name} {gap:.1%}" for name, gap in gaps.items()),
        target="0.3%",
        method=f"{len(names)} instances, the median of {len(seeds)} seeds each, 3 s",
    )


def _pyvrp_score(problem: Any, seconds: float) -> float:
    """One vehicle that collects prizes. A point is worth ten units of distance, the best of five weightings tried."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    places = problem.travel.instance.places
    per_point = 1000
    travel = problem.tables.travel[:-1, :-1].astype(np.int64)
    clients = [
        pyvrp.Client(
            number,
            service_duration=place.duration,
            tw_early=place.opens,
            tw_late=place.closes,
            prize=round(per_point * place.score),
            required=False,
        )
        for number, place in enumerate(places[1:], 1)
    ]
    locations = [pyvrp.Location(place.x, place.y) for place in places]
    vehicle = pyvrp.VehicleType(1, tw_late=places[0].closes)
    data = pyvrp.ProblemData(locations, clients, [pyvrp.Depot(0)], [vehicle], [travel], [travel])
    params = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=400))
    best = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False, params=params).best
    return best.prizes() / per_point if best.is_feasible() else 0.0


def scale(quick: bool) -> Iterator[Figure]:
    for size in (15, 150):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            yield Figure(f"{size} cities", fresh.submit(_costs_at, size).result(), method="random_country, one week")


def _costs_at(size: int) -> str:
    solved({}, "greedy")  # loads the kernels
    began = time.perf_counter()
    problem = CityTour.load(TourSettings(instance="random_country", size=size, hours=168))
    loading = time.perf_counter() - began
    rng = np.random.default_rng(0)
    tours = [problem.visited(tuple(rng.permutation(problem.candidates).tolist())) for _ in range(5000)]
    began = time.perf_counter()
    problem.score(tours)
    each = (time.perf_counter() - began) / len(tours)
    return f"loads in {loading:.2f} s, scores a tour in {1e6 * each:.1f} µs, peak {peak_megabytes():.0f} MB"


PARTS = {part.__name__: part for part in (score, ratio, exact, hundred, orienteering, wide_windows, scale)}

if __name__ == "__main__":
    main(PARTS)
