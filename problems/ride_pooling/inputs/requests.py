"""The table of requests, which may be a trip file of New York or Chicago."""

import warnings
from dataclasses import replace
from datetime import datetime
from typing import Any

from ...errors import InputError, InputWarning
from ...ignored import ignored
from ...settings import is_default, name_unused
from ...tables import Column, Source, Table, read_table
from ...tables.cells import parse_flag
from ..settings import MAX_MINUTES, MAX_RIDERS, PoolingSettings
from .bookings import DURATIONS, TIMES, booked, booking_defaults, takes_default
from .clock import DAY, Origin, form_of, moment, month_first_moment, warn_if_past_midnight
from .demand import Instance, Rider, counted
from .places import Places, has_places, place_columns, read_places
from .sources import MOST_PEOPLE, Contradiction, require_size, warn_if_implausible
from .zones import places_of_zones

_TIME_HEADERS = [
    "request_time",
    "request_datetime",
    "requested_time",
    "pickup_time",
    "earliest_pickup",
    "ready_time",
    "pickup_datetime",
    "tpep_pickup_datetime",
    "lpep_pickup_datetime",
    "trip_pickup_datetime",
]
_LIMITS = ("max_delay_min", "max_wait_min", "latest_pickup", "arrive_by", "max_ride_min")
_USUAL = {
    "max_delay_min": (0, 240),
    "max_wait_min": (1, 240),
    "max_ride_min": (2, 360),
    "boarding_min": (0, 29),
    "party": (0, 60),
}


def wheelchair_count(text: str) -> int:
    """A number of wheelchairs, or yes for one."""
    if text.isdecimal() and int(text) <= 1000:
        return int(text)
    try:
        return int(parse_flag(text))
    except ValueError:
        raise ValueError("it should be a whole number, or yes or no") from None


def _minutes(name: str, *synonyms: str) -> Column:
    return Column(name, "number", None, synonyms, least=0, most=MAX_MINUTES)


_REQUESTS = [
    Column("latest_pickup", moment, None, ["latest_pickup_time", "pickup_by"]),
    Column("arrive_by", moment, None, ["latest_arrival", "latest_dropoff", "appointment", "appointment_time"]),
    Column("booked_at", moment, None, ["booking_time"]),
    _minutes("max_delay_min"),
    _minutes("max_wait_min", "max_waiting_min"),
    _minutes("max_early_min"),
    _minutes("max_ride_min", "max_onboard_min", "max_ride_time_min"),
    _minutes("boarding_min", "service_min", "service_time_min", "dwell_min"),
    Column("wheelchairs", wheelchair_count, None, ["wheelchair"]),
    Column("party", "integer", None, ["pax", "persons", "people", "seats"], least=0, most=MOST_PEOPLE),
    Column("id", default=None, synonyms=["rider", "rider_id", "request_id", "booking_id", "trip_id"], unique=True),
    *place_columns("origin", ("origin_", "pickup_", "start_", "from_", "pickup_centroid_")),
    *place_columns("destination", ("destination_", "dropoff_", "end_", "to_", "dropoff_centroid_")),
    Column("origin_zone", default=None, synonyms=["PULocationID", "pickup_zone"]),
    Column("destination_zone", default=None, synonyms=["DOLocationID", "dropoff_zone"]),
    Column("trip_start_timestamp", month_first_moment, None),
    Column("passenger_count", "integer", None, least=0, most=MOST_PEOPLE),
    Column("origin_name", default="", synonyms=["pickup_address", "origin_address"]),
    Column("destination_name", default="", synonyms=["dropoff_address", "destination_address"]),
    Column("note", default="", synonyms=["notes", "comment"]),
]
_MOMENTS = Column("request_min", moment, None, _TIME_HEADERS)
_MINUTES = Column("request_min", "number", None, least=0, most=MAX_MINUTES)


def read_requests(source: Source | None, given: Instance, places: Places, settings: PoolingSettings) -> Instance:
    """``given`` with the riders of a table. Without one, its own riders get the rules that the settings state."""
    defaults = booking_defaults(settings)
    if source is None:
        name_unused(settings, ("max_delay_min", "zones"), "the built-in's riders have their own")
        return replace(given, riders=[_built_in_rider(rider, defaults) for rider in given.riders])
    table = read_table(source, [_MOMENTS, *_REQUESTS])
    require_size(table, MAX_RIDERS, "requests")
    notes = [*places.network.notes, f"{source.path.name}: {counted(len(table), 'request')}."]
    riders = _placed_riders(table, places, settings, notes)
    time_column = "trip_start_timestamp" if "trip_start_timestamp" in table else "request_min"
    for used, unused in (("trip_start_timestamp", "request_min"), ("party", "passenger_count")):
        if used in table and unused in table:
            ignored(f"{table.name}: {unused.replace('_min', '_time')} is not used, since there is {used}.")
    origin = _origin(table, time_column, defaults)
    rows = [row | {"request_time": row[time_column]} for row in table.rows]
    if origin.clock_min is None and any(table["request_min"]):
        times = _plain_minutes(source, table)
        rows = [row | {"request_time": minute} for row, minute in zip(rows, times, strict=True)]
    for index, (row, party) in enumerate(zip(rows, _parties(table, notes), strict=True)):
        try:
            riders[index] = booked(riders[index], row | {"party": party}, defaults, origin)
        except Contradiction as fault:
            column, why = fault.args
            limit = next((name for name in _LIMITS if name in table), column)
            blamed = {"request_time": time_column, "max_delay_min": limit}.get(column, column)
            raise table.error(index, blamed, why) from None
    if origin.began:
        notes.append(f"Minute 0 is {origin.began:%Y-%m-%d %H:%M}.")
    _name_defaults(table, list(zip(riders, rows, strict=True)), settings, origin, notes)
    warn_if_past_midnight(table, time_column)
    warn_if_implausible(table, _USUAL)
    return replace(given, riders=riders, notes=notes, began=origin.began, clock_min=origin.clock_min)


def _built_in_rider(rider: Rider, defaults: dict[str, Any]) -> Rider:
    try:
        return booked(rider, {"max_delay_min": rider.max_delay_min, "party": rider.party}, defaults, Origin())
    except Contradiction as fault:
        raise InputError(f"problem.{fault.args[0]} does not fit rider {rider.id}: {fault.args[1]}.") from None


def _placed_riders(table: Table, places: Places, settings: PoolingSettings, notes: list[str]) -> list[Rider]:
    if "origin_zone" in table and not has_places(table, "origin", places.network):
        (origins, origin_faults), (destinations, destination_faults) = places_of_zones(table, places, settings)
        notes.append("Assumed: each trip starts and ends at the one point that stands for its zone.")
    else:
        if settings.zones:
            ignored(f"problem.zones is not used, since {table.name} has places of its own.")
        origins, origin_faults = read_places(table, "origin", places)
        destinations, destination_faults = read_places(table, "destination", places)
    faults = [first or second for first, second in zip(origin_faults, destination_faults, strict=True)]
    if all(faults):
        raise table.error(0, None, f"{faults[0]}. No request has both its places on the network")
    texts = ("origin_name", "destination_name", "note")
    return [
        Rider(name, start, end, 0.0, fault=fault, **{text: row[text] for text in texts})
        for name, start, end, fault, row in zip(_ids(table), origins, destinations, faults, table.rows, strict=True)
    ]


def _ids(table: Table) -> list[str]:
    """Without a column of ids, a rider is called by their row."""
    if "id" not in table:
        return [f"row{table.row_number(index)}" for index in range(len(table))]
    if None in table["id"]:
        raise table.error(table["id"].index(None), "id", "every request needs an id")
    return table["id"]


def _parties(table: Table, notes: list[str]) -> list[int | None]:
    """A TLC file has 0 or nothing where the driver entered no count."""
    if "party" not in table and "passenger_count" not in table:
        notes.append("Assumed: each request is for one person, since the table has no party.")
    if "party" in table or "passenger_count" not in table:
        if both := sum(bool(row["party"] and row["wheelchairs"]) for row in table.rows):
            notes.append(f"Assumed: on {counted(both, 'booking')} with a wheelchair, the party needs seats besides.")
        return table["party"]
    if uncounted := sum(not count for count in table["passenger_count"]):
        notes.append(f"Assumed: one passenger on {counted(uncounted, 'trip')} without a count.")
    return [count or None for count in table["passenger_count"]]


def _origin(table: Table, column: str, defaults: dict[str, Any]) -> Origin:
    """The first request's minute, or if no row has a request time, that of the first promise."""
    if not any(value is not None for value in table[column]):
        column = "arrive_by" if any(value is not None for value in table["arrive_by"]) else "latest_pickup"
    moments = table[column]
    first = next((value for value in moments if isinstance(value, datetime | float)), None)
    if first is None:
        stated = [defaults[name] for name in TIMES[:3]]
        return Origin() if any(moments) else Origin.before(stated)
    for index, value in enumerate(moments):
        if value is not None and form_of(value) != form_of(first):
            raise table.error(index, column, f"it should be {form_of(first)}, as in other rows")
    stamps = [value for value in moments if isinstance(value, datetime)]
    if stamps and (days := (max(stamps) - min(stamps)).days) * DAY > MAX_MINUTES:
        why = f"it is {days:,} days before the last request. Correct or remove that row"
        raise table.error(moments.index(min(stamps)), column, why)
    return Origin.before(moments)


def _plain_minutes(source: Source, table: Table) -> list[float | None]:
    """Bare numbers count only under a header that names their unit: under another they may be Excel's days."""
    index = next(index for index, text in enumerate(table["request_min"]) if text)
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # the first reading gave them
        numbers = read_table(source, [_MINUTES, *_REQUESTS])
    if "request_min" not in numbers:
        why = "it should be a time such as 2026-03-07 08:00 or 08:00. For minutes, call the column request_min"
        raise table.error(index, "request_min", why)
    return [None if minute is None else float(minute) for minute in numbers["request_min"]]


def _name_defaults(
    table: Table,
    bookings: list[tuple[Rider, dict[str, Any]]],
    settings: PoolingSettings,
    origin: Origin,
    notes: list[str],
) -> None:
    """Say which settings stood in for empty cells, which had nothing to stand in for, and if times are missing."""
    for name in (*TIMES, *DURATIONS):
        if not is_default(settings, name):
            value = getattr(settings, name)
            if empty := sum(takes_default(rider, row, name) for rider, row in bookings):
                shown = value if name in TIMES else f"{value:g}"
                notes.append(f"Assumed: {name}={shown} for {counted(empty, 'rider')}.")
            else:
                ignored(f"problem.{name} is not used, since every row of {table.name} has its own rule.")
    has_times = origin.clock_min is not None or "request_min" in table
    if not has_times and settings.dispatch != "batch" and len(table) > 1:
        ignored(f"{table.name} has no request_time or request_min, so every rider is ready at minute 0.")
    if "booked_at" in table and settings.dispatch != "rolling":
        ignored(f"{table.name}: booked_at is used only with problem.dispatch=rolling. All bookings are known ahead.")
