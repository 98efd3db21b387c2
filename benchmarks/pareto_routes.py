"""How near the algorithms of pareto_routes come to the exact front, and what a large city takes.

Hypervolume is taken after scaling each objective to 0-1 over the reference front, from the point 1.1.
"""

import multiprocessing
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import moocore
import numpy as np

from evotransit.problems.arrays import Floats
from evotransit.problems.roads import Network, load_network
from evotransit.problems.roads.connectivity import main_junctions
from evotransit.problems.roads.geometry import great_circle
from evotransit.runs import Result, run

from .harness import HEIDELBERG, PORTO, Figure, main, peak_megabytes

ACROSS_PORTO = {"instance": str(PORTO), "origin": [41.1496, -8.6750], "destination": [41.1700, -8.5400]}
ACROSS_REGION = {"instance": str(PORTO), "origin": [41.3530, -8.7430], "destination": [41.0070, -8.6410]}
EXACT_SECONDS = 300

Trip = dict[str, Any]


def solved(trip: Trip, algorithm: str, seconds: float | None, seed: int = 0) -> Result:
    return run("pareto_routes", trip, algorithm=algorithm, seconds=seconds, seed=seed, out=None, tracking="off")


def vectors(result: Result) -> Floats:
    axes = result.problem.objectives
    return np.array([[axis.sign * route["objectives"][axis.name] for axis in axes] for route in result.front])


def exact_front(trip: Trip) -> Floats:
    result = solved(trip, "exact", EXACT_SECONDS)
    if not result.proven_optimal:
        raise RuntimeError(f"exact did not finish within {EXACT_SECONDS} s on {trip}")
    return vectors(result)


def share_of_points(found: Floats, reference: Floats) -> float:
    return len(set(map(tuple, found.round(6))) & set(map(tuple, reference.round(6)))) / len(reference)


def share_of_hypervolume(found: Floats, reference: Floats) -> float:
    ideal = reference.min(axis=0)
    spread = np.ptp(reference, axis=0)
    ours, whole = (moocore.hypervolume((v - ideal) / np.where(spread, spread, 1), ref=1.1) for v in (found, reference))
    return ours / whole


def median_and_worst(shares: Sequence[float]) -> str:
    return f"{np.median(shares):.2%}, worst {min(shares):.2%}"


def sizes(fronts: Sequence[Floats]) -> str:
    return f"fronts of {min(map(len, fronts)):,} to {max(map(len, fronts)):,}"


def random_ends(network: Network, seed: int, metres: tuple[float, float], count: int) -> list[Trip]:
    """Random pairs of junctions of the main connected part, within this range of distances as the crow flies."""
    assert network.xy is not None
    ends = np.random.default_rng(seed).choice(main_junctions(network), (1000, 2))
    apart = great_circle(network.xy[ends[:, 0]], network.xy[ends[:, 1]])
    return [
        {"origin": network.node_ids[origin], "destination": network.node_ids[destination]}
        for origin, destination in ends[(apart >= metres[0]) & (apart <= metres[1])][:count]
    ]


def heidelberg_trips(count: int) -> list[Trip]:
    ends = random_ends(load_network(HEIDELBERG), 2017, (3000, 5000), count)
    return [{"instance": str(HEIDELBERG), **trip} for trip in ends]


def grids(quick: bool) -> Iterator[Figure]:
    for objectives in ("additive", "paper"):
        seeds = range(100, 102 if quick else 110)
        trips = [{"instance": "random_grid", "grid_seed": seed, "objectives": objectives} for seed in seeds]
        fronts = [exact_front(trip) for trip in trips]
        found = [vectors(solved(trip, "memetic", 3)) for trip in trips]
        yield Figure(
            f"exact front's points found by memetic, objectives={objectives}",
            median_and_worst(list(map(share_of_points, found, fronts))),
            target="98%",
            method=f"{len(trips)} synthetic 8x8 grids, 3 s; {sizes(fronts)}",
        )


def heidelberg(quick: bool) -> Iterator[Figure]:
    trips = heidelberg_trips(3 if quick else 20)
    fronts = []
    seconds = []
    for trip in trips:
        began = time.perf_counter()
        fronts.append(exact_front(trip))
        seconds.append(time.perf_counter() - began)
    method = f"{len(trips)} Heidelberg trips of 3-5 km"
    taken = f"median {np.median(seconds):.1f} s, longest {max(seconds):.1f} s"
    yield Figure("exact, with loading and checking", taken, method=f"{method}; {sizes(fronts)}")
    seeds = range(1 if quick else 3)
    shares = [
        float(np.median([share_of_hypervolume(vectors(solved(trip, "memetic", 2, seed)), front) for seed in seeds]))
        for trip, front in zip(trips, fronts, strict=True)
    ]
    method += f", each the median of {len(seeds)} seeds of 2 s"
    yield Figure("exact hypervolume reached by memetic", median_and_worst(shares), target="99%", method=method)


def porto(quick: bool) -> Iterator[Figure]:
    for name, trip in [("Porto", ACROSS_PORTO), ("the Porto region", ACROSS_REGION)][: 1 if quick else 2]:
        solved(trip, "memetic", 0.1)  # fills the caches of the network and the kernels
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            found, seconds, megabytes = fresh.submit(_measured_crossing, trip).result()
        yield Figure(
            f"memetic across {name}, with loading and checking",
            f"{seconds:.1f} s, {megabytes:.0f} MB",
            target="10 s, 1 GB",
            method=f"default budget, fresh process; {len(found):,} routes from {found[:, 0].min() / 1000:.0f} km",
        )
        longer = vectors(solved(trip, "memetic", 10 if quick else 30))
        peer = vectors(solved(trip, "nsga2", None))
        reference = moocore.filter_dominated(np.vstack([found, longer, peer]))
        yield Figure(
            f"best known hypervolume across {name}",
            f"{share_of_hypervolume(found, reference):.2%}",
            peer=f"nsga2 {share_of_hypervolume(peer, reference):.2%}",
            method=f"the default budget each, against both together with {10 if quick else 30} s of memetic",
        )


def _measured_crossing(trip: Trip) -> tuple[Floats, float, float]:
    began = time.perf_counter()
    result = solved(trip, "memetic", None)
    return vectors(result), time.perf_counter() - began, peak_megabytes()


PARTS = {"porto": porto, "grids": grids, "heidelberg": heidelberg}

if __name__ == "__main__":
    main(PARTS)
