"""Taxis and driving of ride_pooling beside its peers and the published records."""

import importlib.util
import json
import multiprocessing
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean, median
from typing import Any

import numpy as np

from evotransit.problems.ride_pooling import RidePooling
from evotransit.runs import Result, run

from .harness import DATA, Figure, best_known, main, peak_megabytes

POOLING = DATA / "pooling"
PAPER_SCALE = {"instance": str(POOLING / "paper_scale")}
MANHATTAN = {
    "instance": str(POOLING / "manhattan"),
    "requests": str(POOLING / "manhattan" / "trips_2014-01-09.csv"),
    "max_delay_min": 10,
    "fleet": 1000,
    "placement": "origins",
    "seats": 6,
}
TAXI_COST_S = 10_000
PEERS = {"pyvroom": "vroom", "ortools": "ortools", "pyvrp": "pyvrp"}

Settings = dict[str, Any]


def solved(settings: Settings, seconds: float | None, algorithm: str = "memetic", seed: int = 0) -> Result:
    return run("ride_pooling", settings, algorithm=algorithm, seed=seed, seconds=seconds, out=None, tracking="off")


def outcome(objectives: dict[str, float]) -> str:
    unserved = f", {objectives['unserved']} unserved" if objectives["unserved"] else ""
    return f"{objectives['taxis']:,} taxis, {objectives['driving_min']:,.0f} min{unserved}"


def spread(results: Sequence[Result]) -> str:
    taxis, driving = ([result.best["objectives"][name] for result in results] for name in ("taxis", "driving_min"))
    return f"a median of {median(taxis):g} taxis ({min(taxis)} to {max(taxis)}) and {median(driving):,.0f} min"


def four_riders(quick: bool) -> Iterator[Figure]:
    seconds, seeds = (3, 1) if quick else (30, 3)
    results = [solved(PAPER_SCALE | {"max_riders_per_taxi": 4}, seconds, seed=seed) for seed in range(seeds)]
    method = f"paper_scale, {seconds} s, {seeds} seeds"
    yield Figure("At most four riders a taxi", spread(results), target="at most 128; bound 125", method=method)


def peers(quick: bool) -> Iterator[Figure]:
    """With seats as the only limit. A peer's routes are checked and scored by our checker."""
    seconds, seeds = (0.6, 1) if quick else (6, 5)
    results = [solved(PAPER_SCALE, seconds, seed=seed) for seed in range(seeds)]
    for peer, module in PEERS.items():
        installed = importlib.util.find_spec(module)
        theirs = by_peer(peer, results[0].problem, 10 * seconds) if installed else "not installed"
        method = f"paper_scale; ours {seconds:g} s, {seeds} seeds; the peer {10 * seconds:g} s, one thread"
        yield Figure(f"Seats only, beside {peer}", spread(results), theirs, "fewer taxis", method)


def by_peer(peer: str, problem: Any, seconds: float, per_second: int = 1) -> str:
    with tempfile.TemporaryDirectory() as folder:
        task = Path(folder, "task.npz")
        answer = Path(folder, "routes.json")
        np.savez(task, **in_ticks(problem, per_second))
        script = Path(__file__).with_name("ride_pooling_peers.py")
        began = time.perf_counter()
        subprocess.run([sys.executable, script, peer, str(seconds), task, answer], check=True)
        took = time.perf_counter() - began
        routes = json.loads(answer.read_text())
    if not routes:
        return f"no plan after {took:.0f} s"
    plan = tuple(tuple(routes.get(str(taxi), ())) for taxi in range(len(problem.model.taxi)))
    return f"{outcome(problem.check(problem.describe(plan)))}, in {took:.0f} s"


def in_ticks(problem: RidePooling, per_second: int) -> dict[str, Any]:
    """The instance in whole ticks, without breaks and ends. The legs of paper_scale are whole seconds already."""
    model = problem.model
    stops = model.node[: 2 * model.riders]
    heads = model.node[model.taxi["head"]]
    ends = model.node[model.taxi["head"] + 1]
    zero = heads["early"].min()

    def up(minutes: Any) -> Any:
        return np.ceil(60 * per_second * minutes - 0.01).astype(int)

    def down(minutes: Any) -> Any:
        return np.floor(60 * per_second * minutes + 0.01).astype(int)

    ticks = np.zeros((len(model.minutes),) * 2, np.int64)
    ticks[:, : model.minutes.shape[1]] = up(model.minutes)
    late = np.where(np.arange(len(stops)) % 2, stops["late"], stops["latest_pickup"])
    return {
        "ticks": ticks,
        "taxi_cost": TAXI_COST_S * per_second,
        "place": stops["place"],
        "early": up(stops["early"] - zero),
        "late": down(late - zero),
        "service": up(stops["service"]),
        "longest": down(stops["longest"][1::2]),
        "party": stops["demand"][::2],
        "chairs": stops["chairs"][::2],
        "start": heads["place"],
        "seats": model.taxi["seats"],
        "places_for_chairs": model.taxi["chairs"],
        "shift_start": up(heads["early"] - zero),
        "shift_end": down(ends["late"] - zero),
    }


def records(name: str, paths: Iterable[Path], seconds: float, every: int, target: str = "") -> Figure:
    """Driving is compared only where the vehicles equal the record's."""
    files = {file.stem: file for file in paths}
    rows = [row for row in best_known("ride_pooling") if row["instance"] in files][::every]
    found = [solved({"instance": str(files[row["instance"]])}, seconds).best["objectives"] for row in rows]
    gaps = []
    misses = []
    for row, ours in zip(rows, found, strict=True):
        if (ours["unserved"], ours["taxis"]) == (0, int(row["vehicles"])):
            gaps.append(round(ours["driving_min"], 2) / float(row["cost"]) - 1)
        else:
            misses.append(f"{row['instance']}: {ours['taxis']} for {row['vehicles']}")
    text = f"record vehicles on {len(gaps)} of {len(rows)}" + (f" ({', '.join(misses)})" if misses else "")
    text += f"; {sum(ours['taxis'] for ours in found)} in all for {sum(int(row['vehicles']) for row in rows)}"
    if gaps:
        text += f"; at the record's vehicles, distance {fmean(gaps):+.3%}, worst {max(gaps):+.3%}"
    return Figure(name, text, target=target, method=f"{len(rows)} instances, {seconds:g} s each, one seed")


def li_lim(quick: bool) -> Iterator[Figure]:
    seconds, every = (1, 6) if quick else (10, 1)
    yield records(
        "Li & Lim, 100 tasks", POOLING.glob("li_lim/100/*.txt"), seconds, every, "all vehicles; distance within 0.1%"
    )


def larger(quick: bool) -> Iterator[Figure]:
    share, every = (0.1, 3) if quick else (1, 1)
    yield records("Li & Lim, 200 tasks", POOLING.glob("li_lim/200/*.txt"), 10 * share, every)
    yield records("Sartori & Buriol, 100 tasks", POOLING.glob("sartori_buriol/*.txt"), 10 * share, every)


def largest(quick: bool) -> Iterator[Figure]:
    """The 12 instances of 400 to 1,000 tasks whose windows are not the narrowest of their kind."""
    paths = [path for size in (400, 600, 1000) for path in POOLING.glob(f"li_lim/{size}/*.txt")]
    paths = [path for path in paths if not path.stem.endswith("_1")]
    seconds, every = (3, 4) if quick else (30, 1)
    yield records("Li & Lim, 400 to 1,000 tasks", paths, seconds, every, "359 vehicles; distance within 2%")


def manhattan(quick: bool) -> Iterator[Figure]:
    seconds = 2 if quick else 30
    for dispatch in ("rolling",) if quick else ("timed", "rolling"):
        result = solved(MANHATTAN | {"dispatch": dispatch}, seconds)
        alone = result.presentation.tables["savings"][1]["driving_min"]
        method = f"2,571 trips, 1,000 taxis of 6 seats, delay 10 min, {seconds} s"
        ours = f"{outcome(result.best['objectives'])}; without sharing {alone:,.0f} min"
        yield Figure(f"Manhattan, {dispatch}", ours, target="every promise kept", method=method)


def whole_run(riders: int, seconds: float) -> str:
    """From loading to the last picture, in a city with the paper's junctions per rider."""
    city = {"instance": "random_city", "city_riders": riders, "city_junctions": round(riders * 987 / 500)}
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        cpu = time.process_time()
        result = run("ride_pooling", city, seconds=seconds, out=Path(folder, "out"), tracking="off")
        took = time.perf_counter() - began
        cpu = time.process_time() - cpu
    loading = result.record.seconds["load"]
    plan = outcome(result.best["objectives"])
    return f"{took:.0f} s ({cpu:.0f} s of CPU), loading {loading:.1f} s; {peak_megabytes():,.0f} MB; {plan}"


def scale(quick: bool) -> Iterator[Figure]:
    for riders, seconds in [(1000, 1)] if quick else [(500, 5), (5000, 50)]:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            ours = fresh.submit(whole_run, riders, seconds).result()
        target = "120 s, 2 GB" if riders == 5000 else ""
        yield Figure(f"{riders:,} riders, whole run", ours, target=target, method=f"random_city, {seconds} s of search")


PARTS = {part.__name__: part for part in (four_riders, peers, li_lim, larger, largest, manhattan, scale)}

if __name__ == "__main__":
    main(PARTS)
