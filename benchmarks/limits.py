"""The command at each stated limit and just past it, with its address space capped. Needs Linux."""

import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

from evotransit.problems.bus_network.settings import MAX_STOPS
from evotransit.problems.city_tour.settings import MOST_CITIES
from evotransit.problems.files import MAX_UNPACKED_BYTES
from evotransit.problems.ride_pooling.settings import MAX_RIDERS
from evotransit.problems.roads.build import MAX_JUNCTIONS
from evotransit.problems.roads.files import MAX_FILE_MB
from evotransit.problems.tables.grid import MAX_ROWS
from evotransit.problems.tables.reader import MAX_TABLE_BYTES
from evotransit.problems.tables.workbook import MAX_WORKBOOK_BYTES

from .harness import Figure, main

CAP_GB = 4
FITS_OR_SAYS_SO = "solved, or one message"
TRIP = "problem=pareto_routes problem.origin=1 problem.destination=2 problem.instance="
POOL = "problem=ride_pooling problem.instance=random_city "

Files = dict[str, Callable[[Path], None]]


def capped(measure: str, line: str, target: str, files: Files | None = None) -> Figure:
    with tempfile.TemporaryDirectory() as folder:
        for name, write in (files or {}).items():
            write(Path(folder, name))
        began = time.perf_counter()
        with subprocess.Popen(
            [sys.executable, "-m", "evotransit.cli", "run", "tracking=off", "budget.seconds=2", *line.split()],
            cwd=folder,
            env=os.environ | {"EVOTRANSIT_CACHE": folder},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=partial(resource.setrlimit, resource.RLIMIT_AS, (CAP_GB << 30,) * 2),
        ) as child:
            message = child.stderr.read().strip().rpartition("\n")[2]
            _, status, usage = os.wait4(child.pid, 0)
    code = os.waitstatus_to_exitcode(status)
    outcome = "solved" if code == 0 else "refused" if code == 2 and "limit" in message else f"exit {code} ({message})"
    ours = f"{outcome} in {time.perf_counter() - began:.1f} s, {usage.ru_maxrss / 1024:,.0f} MB"
    return Figure(measure, ours, target=target, method=f"whole command within {CAP_GB} GB")


def zeros(size: int, path: Path) -> None:
    with path.open("wb") as file:
        file.truncate(size)


def lines(rows: Iterable[str], path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{row}\n" for row in rows)


def archive(size: int, path: Path) -> None:
    """One whose directory announces ``size`` bytes."""
    with zipfile.ZipFile(path, "w") as packed:
        packed.writestr("stops.txt", "stop_id\n")
        packed.getinfo("stops.txt").file_size = size


def cities(count: int) -> Callable[[Path], None]:
    return partial(lines, chain(["city,score"], (f"c{number},1" for number in range(count))))


def street(header: str, stops: int, value: int = 1) -> Callable[[Path], None]:
    return partial(lines, chain([header], (f"{stop},{stop + 1},{value}" for stop in range(1, stops))))


def past(quick: bool) -> Iterator[Figure]:
    rows = partial(lines, chain(["from,to,length_m"], ("1,2,5" for _ in range(MAX_ROWS + 1))))
    riders = chain(["id,origin,destination,max_delay_min"], (f"{rider},1,2,5" for rider in range(MAX_RIDERS + 1)))
    tour = (
        "problem=city_tour problem.start=c0 problem.hours=9 problem.depart=2026-03-07T08:00 problem.cities=cities.csv"
    )
    cases: dict[str, tuple[str, Files]] = {
        "table size": (f"{TRIP}.", {"links.csv": partial(zeros, MAX_TABLE_BYTES + 1)}),
        "table rows": (f"{TRIP}.", {"links.csv": rows}),
        "workbook size": (f"{TRIP}city.xlsx", {"city.xlsx": partial(archive, MAX_WORKBOOK_BYTES + 1)}),
        "network file size": (f"{TRIP}city.osm.pbf", {"city.osm.pbf": partial(zeros, MAX_FILE_MB * 10**6 + 1)}),
        "junctions": (f"{TRIP}city.gr", {"city.gr": partial(lines, [f"p sp {MAX_JUNCTIONS + 1} 1", "a 1 2 5"])}),
        "unpacked zip size": (
            f"{tour} problem.instance=feed.zip",
            {"feed.zip": partial(archive, MAX_UNPACKED_BYTES + 1), "cities.csv": cities(2)},
        ),
        "cities": (tour, {"cities.csv": cities(MOST_CITIES + 1)}),
        "riders": (
            "problem=ride_pooling problem.instance=. problem.fleet=5",
            {"links.csv": street("from,to,length_m", 3), "requests.csv": partial(lines, riders)},
        ),
        "bus stops": (
            "problem=bus_network problem.instance=.",
            {"links.csv": street("from,to,travel_time", MAX_STOPS + 1), "demand.csv": street("from,to,demand", 2)},
        ),
    }
    for name, (line, files) in list(cases.items())[:: 4 if quick else 1]:
        yield capped(f"Past the limit on {name}", line, "refused", files)


def grid(side: int, path: Path) -> None:
    """A square grid of two-way streets, as a DIMACS file."""
    pairs = ((at, at + step) for at in range(1, side * side + 1) for step in (1, side))
    inside = ((a, b) for a, b in pairs if b <= side * side and (b - a == side or a % side))
    arcs = (f"a {a} {b} {50 + a * b % 97}\na {b} {a} {50 + a * b % 97}" for a, b in inside)
    lines(chain([f"p sp {side * side} {4 * side * (side - 1)}"], arcs), path)


def at(quick: bool) -> Iterator[Figure]:
    country = f"problem=city_tour problem.instance=random_country problem.size={MOST_CITIES} problem.hours=72"
    yield capped(f"{MOST_CITIES:,} cities, three days", country, "solved")
    if quick:
        return
    side = int(MAX_JUNCTIONS**0.5)
    trip = f"{TRIP}city.gr problem.destination={100 * side + 100}"
    yield capped(
        f"{side * side:,} junctions, a trip of 200 links", trip, FITS_OR_SAYS_SO, {"city.gr": partial(grid, side)}
    )
    riders = f"{POOL} problem.city_riders={MAX_RIDERS} problem.city_junctions=14000"
    yield capped(f"{MAX_RIDERS:,} riders on 14,000 junctions", riders, "solved")
    buses = f"problem=bus_network problem.instance=random_city problem.city_stops={MAX_STOPS} problem.lines=100"
    yield capped(f"{MAX_STOPS:,} bus stops, 100 lines", buses, FITS_OR_SAYS_SO)


def exact(quick: bool) -> Iterator[Figure]:
    """Instances too large to prove, on which it must stop for memory and return what it has."""
    cases = {
        "pareto_routes": "problem=pareto_routes problem.instance=random_grid problem.grid_size=60",
        "ride_pooling": f"{POOL} problem.city_riders=500",
        "city_tour": "problem=city_tour problem.instance=random_country problem.size=40 problem.hours=336",
    }
    for name, line in list(cases.items())[-1 if quick else 0 :]:
        line += " algorithm=exact algorithm.max_memory_mb=50 budget.seconds=30 pictures=false"
        yield capped(f"{name}: exact with max_memory_mb=50", line, "solved")


PARTS = {part.__name__: part for part in (past, at, exact)}

if __name__ == "__main__":
    main(PARTS)
