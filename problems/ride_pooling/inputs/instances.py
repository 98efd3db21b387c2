"""Where an instance comes from: the user's files, a benchmark file, or a built-in. All built-ins are synthetic."""

import math
from pathlib import Path

import numpy as np

from ...built_ins import built_in_name
from ...errors import InputError
from ...roads import Network, build_network, write_network
from ...settings import name_unused
from ...tables import write_table
from ..settings import PoolingSettings
from .demand import Instance, Rider, Taxi
from .fleet import read_fleet
from .pdptw import is_benchmark, read_benchmark
from .places import Places
from .requests import read_requests
from .sources import table_source
from .traffic import with_traffic

BUILT_INS = {
    "paper_city": "synthetic city of the paper's size: 987 junctions, 1,450 streets, 500 riders and 500 taxis",
    "random_city": "synthetic city of any size; see city_riders, city_junctions and city_seed",
}
_BLOCK_M = 240.0
_SPEED_KMH = 25.0
_STREETS_PER_JUNCTION = 1450 / 987


def open_instance(settings: PoolingSettings) -> tuple[Instance, PoolingSettings]:
    """The instance, and the settings with a built-in's name filled in."""
    if name := built_in_name(settings.instance, BUILT_INS):
        settings = settings.with_defaults(instance=name)
        size = (settings.city_riders, settings.city_junctions, settings.city_seed)
        city = random_city(*((500, 987, 2021) if name == "paper_city" else size), settings.fleet, settings.seats)
        return _on_streets(city, settings), settings
    source = settings.instance
    if isinstance(source, str | Path) and is_benchmark(source):
        return read_benchmark(source, settings)
    network = settings.applied_to(settings.read_network())
    return _on_streets(Instance(network, [], [], network.notes), settings), settings


def _on_streets(given: Instance, settings: PoolingSettings) -> Instance:
    """The riders and taxis of a built-in stand in for a table that is not named."""
    source = table_source(settings, "requests")
    if source is None and not given.riders:
        raise InputError("There is no requests.csv beside the network. Add one, or name it with problem.requests.")
    assert isinstance(given.ground, Network)
    _name_idle_settings(settings)
    places = Places(given.ground)
    instance = read_fleet(read_requests(source, given, places, settings), places, settings)
    return places.settle(with_traffic(instance, settings))


def _name_idle_settings(settings: PoolingSettings) -> None:
    if settings.dispatch != "rolling":
        name_unused(settings, ["interval_min", "reposition", "booked_at"], "it is for problem.dispatch=rolling")
    if not (isinstance(settings.instance, str) and settings.instance == "random_city"):
        name_unused(settings, ["city_riders", "city_junctions", "city_seed"], "it is for problem.instance=random_city")


def random_city(riders: int, junctions: int = 987, seed: int = 0, taxis: int | None = None, seats: int = 4) -> Instance:
    """A synthetic city: random places on an uneven grid, with the paper's request times and delays.

    Parameters
    ----------
    riders
        The number of requests. Each is made in minutes 1-10 and accepts a delay of 5-15 minutes.
    junctions
        The size of the network. Blocks are about 240 m long, and are driven at 25 km/h.
    seed
        The same seed gives the same city.
    taxis
        The number of taxis, which start at random junctions. By default, as many as riders.
    seats
        The seats of each taxi.

    Returns
    -------
    Instance
        The streets, riders and taxis, to be given to `RidePooling`.
    """
    streets_rng, riders_rng, taxis_rng = np.random.default_rng(seed).spawn(3)
    network = _streets(junctions, streets_rng)
    origin = riders_rng.integers(junctions, size=riders)
    destination = (origin + riders_rng.integers(1, junctions, size=riders)) % junctions
    delay = riders_rng.integers(5, 16, riders)
    request = riders_rng.integers(1, 11, riders)
    rows = zip(origin.tolist(), destination.tolist(), delay.tolist(), request.tolist(), strict=True)
    requests = [Rider(f"r{number}", a, b, float(late), float(at)) for number, (a, b, late, at) in enumerate(rows, 1)]
    starts = taxis_rng.integers(junctions, size=taxis or riders).tolist()
    fleet = [Taxi(f"t{number}", node, seats) for number, node in enumerate(starts, 1)]
    return Instance(network, requests, fleet, network.notes)


def write_instance(instance: Instance, folder: Path) -> None:
    """Write an instance on streets as the plain tables."""
    assert isinstance(instance.ground, Network)
    name = instance.place_name
    write_network(instance.ground, folder)
    write_table(
        folder / "requests.csv",
        [
            rider._asdict() | {"origin": name(rider.origin), "destination": name(rider.destination)}
            for rider in instance.riders
        ],
        Rider._fields[: Rider._fields.index("fault")],
    )
    write_table(
        folder / "taxis.csv", [{"id": taxi.id, "node": name(taxi.node), "seats": taxi.seats} for taxi in instance.taxis]
    )


def _streets(junctions: int, rng: np.random.Generator) -> Network:
    """A random spanning tree of a grid, with further two-way streets until it is as dense as the paper's network."""
    width = math.ceil(math.sqrt(junctions))
    row, column = np.divmod(np.arange(junctions), width)
    xy = np.round(_BLOCK_M * (np.column_stack([column, row]) + rng.uniform(-0.25, 0.25, (junctions, 2))))
    grid = [(node, node + 1) for node in range(junctions - 1) if column[node] < width - 1]
    grid += [(node, node + width) for node in range(junctions - width)]
    tree, spare = _spanning_tree(junctions, [grid[index] for index in rng.permutation(len(grid))])
    one_end, other_end = np.array(sorted([*tree, *spare][: round(_STREETS_PER_JUNCTION * junctions)])).T
    tail = np.append(one_end, other_end)
    head = np.append(other_end, one_end)
    columns = {"length_m": np.round(np.hypot(*(xy[head] - xy[tail]).T)), "speed_kmh": _SPEED_KMH}
    note = f"Synthetic city: {junctions:,} junctions and {len(one_end):,} two-way streets at {_SPEED_KMH:g} km/h."
    return build_network(range(1, junctions + 1), tail, head, columns, xy=xy, notes=(note,))


_Street = tuple[int, int]


def _spanning_tree(junctions: int, streets: list[_Street]) -> tuple[list[_Street], list[_Street]]:
    """Kruskal's split of ``streets`` into those that join two parts and the rest."""
    leader = list(range(junctions))

    def part_of(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    tree = list[tuple[int, int]]()
    spare = list[tuple[int, int]]()
    for street in streets:
        first, second = map(part_of, street)
        (spare if first == second else tree).append(street)
        leader[first] = second
    return tree, spare
