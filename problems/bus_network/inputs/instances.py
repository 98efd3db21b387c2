"""Where an instance comes from: the user's files, the paper's case, or a generator."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from ...built_ins import built_in_name
from ...errors import InputError, suggestion
from ...ignored import ignored
from ...settings import name_unused
from ...tables import Source, find_table, reading
from ...tables.sources import WORKBOOKS
from ..settings import SMALL_TOWN, BusSettings
from .city import City, both_ways
from .feeds import feed_at
from .matrices import read_matrices, read_tntp
from .tables import read_candidates, read_tables

BUILT_INS = {
    "tehran22": "the paper's case, district 22 of Tehran: its demand and 31 candidate lines, with assumed street times",
    "random_city": "synthetic stops, streets and demand; see city_stops and city_seed",
    SMALL_TOWN: "a synthetic GTFS feed of seven lines, with zones and demand, for model=agency",
}
_MINUTES_A_KM = 3.0


def open_instance(settings: BusSettings) -> tuple[City, BusSettings]:
    """The instance for ``cost`` or ``utrp``, and the settings with its name."""
    city, candidates, settings = open_streets(settings)
    city.require_connected()  # a missing street would otherwise show first as a fault of some candidate
    if city.barred:
        head, tail = min(city.barred)
        ignored(
            f"model={settings.model} runs every line both ways, also on the {len(city.barred):,} one-way links such as "
            f"{city.ids[tail]} to {city.ids[head]}. problem.model=agency keeps to them."
        )
    name_doubtful_directions(city, "problem.model=agency problem.directed=true")
    return replace(city, candidates=read_candidates(candidates, city)) if candidates else city, settings


def open_streets(settings: BusSettings) -> tuple[City, Source | None, BusSettings]:
    """The instance, its table of candidates, which is not yet read, and the settings with its name."""
    given = settings.instance
    if not isinstance(given, str | Path | None):
        given = str(given)
    instance = built_in_name(given, BUILT_INS) or given or ""
    candidates = None
    if instance == SMALL_TOWN or feed_at(instance):
        raise InputError(f"{instance} is a GTFS feed, which only problem.model=agency reads.")
    if instance == "tehran22":
        city = tehran22()
    elif instance == "random_city":
        city = random_city(settings.city_stops, settings.city_seed)
    elif not Path(instance).expanduser().exists():
        hint = suggestion(str(instance), BUILT_INS)
        raise InputError(f"problem.instance is {str(instance)!r}: no such file or built-in. {hint}")
    else:
        city, candidates = _read_streets(Path(instance).expanduser(), settings.time_unit)
    if instance in BUILT_INS:
        name_unused(settings, ["time_unit"], "a built-in instance has its own units")
    if instance != "random_city":
        name_unused(settings, ["city_stops", "city_seed"], "it is for problem.instance=random_city")
    return city, candidates, settings.with_defaults(instance=instance)


def name_doubtful_directions(city: City, remedy: str) -> None:
    """A table that gives many streets a row for each direction may mean the others to be one-way."""
    if 0 < len(city.unlisted) <= 3 * _listed_twice(city):
        ignored(
            f"The links have no column oneway, so the {len(city.unlisted):,} that are listed in one direction only are "
            f"run both ways. If they are one-way, set {remedy}."
        )


def _listed_twice(city: City) -> int:
    """The streets whose second row says nothing new, unless a missing row means that there is no way back."""
    alike = int((np.isfinite(city.minutes) & (city.minutes == city.minutes.T)).sum()) // 2
    return alike - len(city.unlisted) - len(city.barred)


def read_city(place: Path) -> City:
    """A folder or workbook in any of the layouts, or the file of links of one."""
    city, candidates = _read_streets(place)
    return replace(city, candidates=read_candidates(candidates, city)) if candidates else city


def _read_streets(place: Path, time_unit: str | None = None) -> tuple[City, Source | None]:
    folder, files = (place, sorted(place.iterdir())) if place.is_dir() else (place.parent, [place])
    tables = place if place.suffix.lower() in WORKBOOKS and "link" not in place.stem.lower() else folder
    links = find_table(tables, "links", required=False)
    if links and (tables == place or links.path == place):
        city = read_tables(links, find_table(tables, "demand"), find_table(tables, "nodes", required=False))
    elif path := _ending(files, "_links.txt"):
        demand, nodes = (path.with_name(path.name[:-9] + name) for name in ("demand.txt", "nodes.txt"))
        city = read_tables(Source(path), Source(demand), Source(nodes) if nodes.exists() else None)
    elif path := _ending(files, "traveltimes.txt"):
        city = read_matrices(path)
    elif path := _ending(files, "net.tntp"):
        return read_tntp(path, time_unit), find_table(tables, "candidates", required=False)
    else:
        held = f" It holds: {', '.join(file.name for file in files[:20]) or 'nothing'}." if place.is_dir() else ""
        raise InputError(
            f"{place} is no bus network. Give a GTFS feed, a folder or workbook with the tables links and demand, a "
            f"folder with <name>_links.txt or <Name>TravelTimes.txt, or a _net.tntp file.{held}"
        )
    if time_unit:
        ignored("problem.time_unit is read only for TNTP. A table gives its unit in the header, as in travel_time_s.")
    return city, find_table(tables, "candidates", required=False)


def _ending(files: list[Path], ending: str) -> Path | None:
    found = [file for file in files if file.name.lower().endswith(ending) and not file.name.startswith(".")]
    if len(found) > 1:
        names = ", ".join(file.name for file in found)
        raise InputError(f"{found[0].parent} holds several networks: {names}. Give one of them as problem.instance.")
    return found[0] if found else None


def tehran22() -> City:
    """Demand and candidates are those of Afandizadeh and Afunian; docs/bus_network.md lists the mended misprints.

    The paper has street times only in a figure. The stops here lie on a sketch of ours, and buses run at 20 km/h.
    """
    with reading():
        city = read_city(Path(__file__).with_name("tehran22"))
    note = "Demand and candidates are from Afandizadeh and Afunian. Street times and the stops' places are assumed."
    return replace(city, notes=(note,), label="assumed street times and places")


def random_city(stops: int, seed: int) -> City:
    """Stops about a kilometre apart, each joined to its nearest, with demand by a gravity model.

    Parameters
    ----------
    stops
        How many stops. All are terminals.
    seed
        The same seed gives the same city.

    Returns
    -------
    City
        Synthetic, with street times in whole minutes at 20 km/h, about 250 trips an hour from each stop, and
        coordinates in metres.
    """
    rng = np.random.default_rng(seed)
    side = int(np.ceil(np.sqrt(stops)))
    km = np.column_stack(np.divmod(np.arange(stops), side))[:, ::-1] + rng.uniform(-0.35, 0.35, (stops, 2))
    apart = np.hypot(*(km[:, None] - km).transpose(2, 0, 1))
    street = minimum_spanning_tree(np.where(apart < 2, apart, 0)).toarray() > 0
    street[np.arange(stops)[:, None], np.argsort(apart, axis=1)[:, 1:4]] = True
    minutes = both_ways(np.where(street, np.maximum((apart * _MINUTES_A_KM).round(), 1), np.inf))
    size = rng.lognormal(0, 0.6, stops)
    pull = np.outer(size, size) / (1 + apart / 3) ** 2 * (apart > 0)
    demand = rng.poisson(pull * 250 * stops / pull.sum()).astype(float)
    ids = [str(stop + 1) for stop in range(stops)]
    return City(ids, minutes, demand, np.ones(stops, np.bool_), (1000 * km).round(), label="synthetic data")
