"""Where cities and a timetable come from: a built-in, the user's tables, or GTFS feeds."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...built_ins import built_in_name
from ...errors import InputError, suggestion
from ...gtfs import is_feed, read_feeds
from ...ignored import ignored
from ...settings import name_unused
from ...tables import DAYS, find_table, format_clock, write_table
from ...tables.sources import WORKBOOKS
from ..settings import TourSettings
from . import synthetic
from .cities import City, edited, read_cities
from .request import Request
from .timetable import NO_CITY, Timetable
from .weekly import Ride, WeeklyRides, read_rides

if TYPE_CHECKING:
    from .city_stops import FeedStations

BUILT_INS = {
    "iran": "a week from Tehran through 15 real provincial capitals, on a synthetic timetable",
    "iran_request": "a random request on the same synthetic timetable; see instance_seed",
    "random_country": "synthetic cities, timetable and request; see size and instance_seed",
}
PROPOSED = "The cities are proposed from GeoNames (CC BY 4.0). Their scores, hours and nights are guesses."
_NAMED_STATIONS = 4


class Instance(NamedTuple):
    cities: Sequence[City]
    timetable: Timetable
    settings: TourSettings
    """With the request of a built-in filled in."""
    source: "FeedStations | WeeklyRides"
    """Gives the timetable for other cities."""


def orienteering_file(settings: TourSettings) -> Path | None:
    """The orienteering file that ``settings`` names, or None for any other kind of instance."""
    if built_in_name(settings.instance, BUILT_INS):
        return None
    paths = _paths(settings.instance)
    return paths[0] if _is_orienteering(paths) else None


def open_instance(settings: TourSettings) -> Instance:
    """The cities and timetable, whether or not ``settings`` holds a whole request."""
    own = None if settings.cities is None else read_cities(settings.cities)
    source: FeedStations | WeeklyRides
    cities: Sequence[City]
    name = built_in_name(settings.instance, BUILT_INS)
    if name != "random_country":
        name_unused(settings, ["size"], "it is for problem.instance=random_country")
    if name not in ("random_country", "iran_request"):
        name_unused(settings, ["instance_seed"], "it is for problem.instance=iran_request or random_country")
    if name:
        cities, rides, settings = _built_in(name, settings)
        source = WeeklyRides(rides)
        cities = own or cities
    elif _is_orienteering(paths := _paths(settings.instance)):
        raise InputError(f"{paths[0]} has no timetable. Give a folder with cities and timetable, or a GTFS feed.")
    elif len(paths) == 1 and _is_weekly(paths[0]):
        source = WeeklyRides(read_rides(find_table(paths[0], "timetable")))
        cities = own or read_cities(find_table(paths[0], "cities"))
    else:
        source, cities, settings = _open_feeds(paths, own, settings)
    cities = edited(cities, settings.edits)
    return Instance(cities, source.timetable(cities), settings, source)


def _open_feeds(
    paths: Sequence[Path], own: Sequence[City] | None, settings: TourSettings
) -> tuple["FeedStations", Sequence[City], TourSettings]:
    """Without cities of the user's ``own``, some are proposed."""
    from .city_stops import FeedStations  # SciPy's spatial index is slow to import, and only feeds need it
    from .gazetteer import Gazetteer

    feed = read_feeds(paths)
    for text in feed.unread:
        ignored(text)
    stations = FeedStations(feed, settings.radius_km, settings.walk_km)
    return (stations, own, settings) if own else (stations, *Gazetteer(stations).proposal(settings))


def data_label(settings: TourSettings) -> str:
    return "synthetic data" if built_in_name(settings.instance, BUILT_INS) else ""


def stations_by_city(timetable: Timetable, cities: int) -> list[list[str]]:
    """The names of each city's stations."""
    owned: list[set[str]] = [set() for _ in range(cities)]
    for stop in timetable.stops:
        if stop.city != NO_CITY:
            owned[stop.city].add(stop.name)
    return [sorted(names) for names in owned]


def write_built_in(folder: Path) -> dict[str, Any]:
    """Write the first built-in as tables, and return its request."""
    write_table(folder / "cities.csv", [city.row() for city in synthetic.IRAN])
    write_table(folder / "timetable.csv", [row for ride in synthetic.iran_rides() for row in _rows(ride)])
    return dict(synthetic.IRAN_REQUEST)


def _rows(ride: Ride) -> list[dict[str, Any]]:
    days = ["daily"] if len(ride["day"]) == 7 else [DAYS[day] for day in ride["day"]]
    return [{**ride, "day": day} | {key: format_clock(ride[key]) for key in ("depart", "arrive")} for day in days]


def _built_in(name: str, settings: TourSettings) -> tuple[Sequence[City], list[Ride], TourSettings]:
    rng = np.random.default_rng(settings.instance_seed)
    cities: Sequence[City]
    if name == "random_country":
        cities = synthetic.random_country(settings.size, rng)
        rides = synthetic.random_rides(cities, rng)
    else:
        cities = synthetic.IRAN
        rides = synthetic.iran_rides()
    request = synthetic.IRAN_REQUEST
    if name != "iran":
        cities, request = synthetic.random_request(cities, rng)
    return cities, rides, settings.with_defaults(instance=name, **request)


def _paths(instance: Any) -> list[Path]:
    if not isinstance(instance, list | tuple):
        instance = instance.split(",") if isinstance(instance, str) and not _existing(instance) else [instance]
    paths = []
    for name in map(str, instance):
        if (path := _existing(name.strip())) is None:
            hint = f" {suggestion(name, BUILT_INS)}" if name.isidentifier() else ""
            raise InputError(f"problem.instance has {name!r}: no such file, folder or built-in.{hint}")
        paths.append(path)
    return paths


def _existing(name: str) -> Path | None:
    try:
        path = Path(name).expanduser()
        return path if name and path.exists() else None
    except (OSError, RuntimeError):
        return None


def _is_weekly(path: Path) -> bool:
    """Whether ``path`` holds a weekly timetable. In a folder, that goes before a feed that lies there too."""
    return (path.is_dir() and any(path.glob("timetable.*"))) or not is_feed(path)


def _is_orienteering(paths: Sequence[Path]) -> bool:
    path = paths[0]
    if len(paths) > 1 or not path.is_file() or path.suffix.lower() in WORKBOOKS or is_feed(path):
        return False
    if path.suffix.lower() in (".csv", ".tsv"):
        raise InputError(f"problem.instance is the table {path}. Give the folder that holds cities and timetable.")
    return True


def notes_on(request: Request) -> list[str]:
    """What was read, for the user to confirm."""
    timetable = request.timetable
    names = [city.name for city in request.cities]
    notes = [f"{len(names)} cities, {len(timetable.trips):,} services by {', '.join(timetable.modes)}."]
    if timetable.validity:
        owned = zip(names, stations_by_city(timetable, len(names)), strict=True)
        notes += [f"{feed}." for feed in timetable.validity]
        notes += [PROPOSED] if request.settings.cities is None else []
        return notes + [f"{name} has {_some(own)}." for name, own in owned]
    if others := [stop.name for stop in timetable.stops if stop.city == NO_CITY]:
        notes.append(f"Not among the cities, and only for changing vehicles: {_some(others)}.")
    served = set(timetable.calls.stop.tolist())
    if unserved := [name for city, name in enumerate(names) if city not in served]:
        notes.append(f"No service stops in {_some(unserved)}.")
    return notes


def _some(names: Sequence[str]) -> str:
    more = len(names) - _NAMED_STATIONS
    return "; ".join(names) if more <= 1 else f"{'; '.join(names[:_NAMED_STATIONS])} and {more} more"
