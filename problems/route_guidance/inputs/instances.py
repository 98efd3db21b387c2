"""Where the traffic comes from: the user's files, or a built-in."""

from pathlib import Path
from typing import Any

from ...built_ins import built_in_name
from ...ignored import ignored
from ...roads import name_assumed, read_speeds, write_network
from ...roads.plain import TABLE_ENDINGS
from ...settings import name_unused
from ...tables import Source, find_table, write_table
from ..model.traffic import Traffic
from ..settings import GuidanceSettings
from .incidents import COLUMNS, read_incidents
from .synthetic import BUILT_INS, Data, paper_example


def open_instance(settings: GuidanceSettings) -> tuple[Traffic, GuidanceSettings]:
    """The traffic, and the settings with a built-in's trip."""
    name = built_in_name(settings.instance, BUILT_INS)
    if name in (None, "paper_example", "paper_closure"):
        name_unused(settings, ("grid_size", "grid_seed"), "it is for the built-in grids")
    if name:
        built_in = BUILT_INS[name]
        place = None
        network, speeds, incidents = built_in.make(settings.grid_size, settings.grid_seed)
        trip = {"origin": "1", "destination": network.node_ids[-1], "time_weight": built_in.time_weight}
        settings = settings.with_defaults(instance=name, **trip)
    else:
        network, speeds, incidents = Data(settings.read_network())
        place = _tables_location(settings.instance)
    if settings.speeds is not None or place:
        source = _table(settings.speeds, place, "speeds")
        speeds = read_speeds(network, source) if source else None
    if settings.incidents is not None or place:
        source = _table(settings.incidents, place, "incidents")
        incidents = tuple(read_incidents(network, source)) if source else ()
    all_measured = speeds is not None and speeds.measured.all()
    needed = {"speed_kmh": not all_measured, "fuel_l_per_km": settings.time_weight < 1}
    name_assumed(network, ["length_m", *(name for name, is_needed in needed.items() if is_needed)])
    if "minutes" in network.columns and (odd := ((network.columns["length_m"] > 0) != (network.minutes > 0)).sum()):
        ignored(f"On {odd:,} links either the length or the minutes are 0, so they are driven at their speed_kmh.")
    daily = "OpenStreetMap" in network.credit if settings.profile == "auto" else settings.profile == "daily"
    traffic = Traffic(
        settings.applied_to(network), speeds, daily=daily, travel_time=settings.travel_time, date=settings.day
    )
    return traffic.with_incidents(incidents), settings


def write_example(folder: Path) -> dict[str, Any]:
    """The paper's example as tables, with its speeds as a profile to extend and a table of incidents to fill in."""
    network = paper_example()
    write_network(network, folder)
    ids = network.node_ids
    links = zip(network.tail, network.head, network.columns["speed_kmh"], strict=True)
    speeds = [{"from": ids[tail], "to": ids[head], "start": "00:00", "speed_kmh": kmh} for tail, head, kmh in links]
    write_table(folder / "speeds.csv", speeds)
    write_table(folder / "incidents.csv", [], [column.name for column in COLUMNS])
    return {"origin": ids[0], "destination": ids[-1]}


def _tables_location(instance: Any) -> Path | None:
    """The folder or workbook in which an instance's further tables would be."""
    if not isinstance(instance, str | Path):
        return None
    path = Path(instance).expanduser()
    if path.is_dir() or find_table(path, "links", required=False):
        return path
    return path.parent if path.suffix.lower() in TABLE_ENDINGS else None


def _table(setting: str | Path | None, place: Path | None, name: str) -> Source | None:
    if setting is None:
        return find_table(place, name, required=False) if place else None
    return None if str(setting).lower() == "none" else Source(Path(setting).expanduser())
