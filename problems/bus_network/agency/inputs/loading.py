"""From the settings to a town."""

import warnings
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from ....errors import InputError, InputWarning
from ....ignored import ignored
from ....roads import load_network
from ....settings import name_unused
from ....tables import Source, find_table
from ...inputs.feeds import feed_at
from ...inputs.instances import open_streets
from ...settings import SMALL_TOWN, BusSettings
from .demand import Demand, model_demand, read_demand
from .plain import town_of
from .routes import lines_of
from .service import DayService, read_service
from .streets import with_streets
from .synthetic import small_town_folder
from .town import ACCESS_M, Town

_ONLY_WITH_A_FEED = (
    "zones",
    "demand",
    "trips",
    "roads",
    "length_unit",
    "layer",
    "keep_zones",
    "keep_outside",
)
_TRIPS_A_BUS_HOUR = 20
_MOST_TRIPS_A_BUS_HOUR = 300


def open_town(settings: BusSettings) -> tuple[Town, BusSettings]:
    """The instance, and the settings with its date."""
    if settings.instance == SMALL_TOWN:
        with small_town_folder() as folder:
            town = _from_feed(folder, settings)
            town = replace(town, label=", ".join(dict.fromkeys(filter(None, ["synthetic data", town.label]))))
    elif feed_at(settings.instance):
        town = _from_feed(Path(settings.instance).expanduser(), settings)
    else:
        name_unused(settings, _ONLY_WITH_A_FEED, "it is for a feed, and with plain tables each stop is a zone")
        city, candidates, settings = open_streets(settings)
        town = _between_zones(town_of(city, settings, candidates))
    return town, settings.with_defaults(date=town.schedule.date.isoformat())


def _from_feed(place: Path, settings: BusSettings) -> Town:
    path = feed_at(place)
    assert path is not None
    name_unused(settings, ["directed", "timezone", "city_stops", "city_seed"], "it does not apply to a feed")
    service = read_service(path, settings.day, *settings.period_s)
    bus_hours = sum(
        run.frequency * service.links[link] / 60 for run in service.timetables for link in pairwise(run.pattern)
    )
    demand, notes = _demand(place if place.is_dir() else place.parent, settings, service, bus_hours)
    if settings.date is None:
        notes.append(f"No problem.date is given: {service.schedule.date} is the busiest weekday as the feed begins.")
    town = Town(
        service.stops,
        service.links,
        demand.zones,
        demand.trips,
        service.schedule,
        corridors=service.corridors,
        tracks=service.tracks,
        notes=tuple(notes),
        label=demand.label,
    )
    town = _between_zones(replace(town, today=lines_of(town, service.timetables)))
    if settings.roads:
        units = {"length_unit": settings.length_unit, "time_unit": settings.time_unit}
        town = with_streets(town, load_network(settings.roads, layer=settings.layer, **units), settings.roads)
    else:
        name_unused(settings, ["length_unit", "time_unit", "layer"], "it is for problem.roads")
    _warn_of_demand(town, bus_hours)
    return town


def _demand(folder: Path, settings: BusSettings, service: DayService, bus_hours: float) -> tuple[Demand, list[str]]:
    """From the tables that the settings name; if they name no zones, from those beside the feed."""
    zones = _table(settings.zones, "zones")
    demand = _table(settings.demand, "demand")
    if zones is None:
        zones = find_table(folder, "zones", required=False)
        if demand is None and settings.trips is None:
            demand = find_table(folder, "demand", required=False)
    if demand:
        name_unused(settings, ["trips"], "the table of demand gives the trips")
        return read_demand(zones, demand, service.stops), [f"Demand is read from {demand.path.name}."]
    if zones is None:
        raise InputError(
            "A feed needs problem.zones: a table with id, lat, lon, population and jobs. Give problem.demand too if "
            "you know the trips between them."
        )
    trips = settings.trips or round(_TRIPS_A_BUS_HOUR * bus_hours)
    if settings.trips is None:
        ignored(f"No problem.trips is given, so {trips:,} trips an hour are assumed: {_TRIPS_A_BUS_HOUR} a bus hour.")
    return model_demand(zones, service.stops, trips), ["Demand is modelled by gravity, from population and jobs."]


def _table(given: str | None, name: str) -> Source | None:
    if given is None:
        return None
    path = Path(given).expanduser()
    if not path.exists():
        raise InputError(f"problem.{name} is {given!r}: no such file.")
    return find_table(path, name, required=path.is_dir()) or Source(path)


def _between_zones(town: Town) -> Town:
    """``town`` without the trips that stay inside a zone."""
    inside = float(np.trace(town.demand))
    if not town.demand.sum() > inside:
        raise InputError("The demand has no trips between two different zones. Add some.")
    notes = [f"Left out: {inside:,.4g} trips an hour that stay inside a zone."] if inside else []
    return replace(town, demand=town.demand - np.diag(np.diag(town.demand)), notes=(*town.notes, *notes))


def _warn_of_demand(town: Town, bus_hours: float) -> None:
    far = np.array([not near for near in town.access])
    if stuck := town.trips - float(town.demand[np.ix_(~far, ~far)].sum()):
        examples = ", ".join(town.zones.label(zone) for zone in np.flatnonzero(far)[:3].tolist())
        if stuck > 1e-9 * town.trips:
            warnings.warn(
                f"{far.sum():,} of the {len(far):,} zones, such as {examples}, are over {ACCESS_M} m from every stop. "
                f"Their trips, {stuck / town.trips:.1%} of all, are walked or unserved in any plan.",
                InputWarning,
                stacklevel=2,
            )
    if town.trips > _MOST_TRIPS_A_BUS_HOUR * bus_hours:
        warnings.warn(
            f"The demand is {town.trips:,.0f} trips an hour for {bus_hours:.1f} buses in motion, which is far more "
            "than buses carry. It should be bus trips in one hour, not in a day or by all modes.",
            InputWarning,
            stacklevel=2,
        )
