"""Tours on three real GTFS feeds, from zip to itinerary, with each leg confirmed by gtfs-kit."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from .harness import DATA, Figure, main


class Tour(NamedTuple):
    """The first city is the start. Scores and activities are made up."""

    feed: str
    depart: str
    zone: str
    hours: int
    cities: str


TOURS = {
    "Amtrak": Tour(  # over the night in which clocks go forward
        "amtrak_2026.zip",
        "2026-03-05 08:00",
        "America/Chicago",
        336,
        "Chicago,0,0,41.88,-87.64;Denver,8,6,39.75,-105.00;Seattle,9,8,47.60,-122.33;Los Angeles,9,10,34.06,-118.24;"
        "New Orleans,8,8,29.95,-90.08;Washington,9,10,38.90,-77.01;New York,10,14,40.75,-73.99;"
        "Boston,7,6,42.35,-71.06;Portland,5,5,45.53,-122.68;Albuquerque,4,4,35.08,-106.65",
    ),
    "DB": Tour(  # over the night in which they go back
        "db_fernverkehr_2019.zip",
        "2019-10-25 08:00",
        "Europe/Berlin",
        120,
        "Berlin,0,0,,;Hamburg,8,6,,;München,9,8,,;Köln,7,5,,;Dresden,8,6,,;Leipzig,5,4,,;Nürnberg,6,4,,;"
        "Frankfurt,5,4,50.11,8.66;Heidelberg,7,4,,;Wien,10,10,,;Amsterdam,10,9,,;Basel,4,3,,",
    ),
    "SNCF": Tour(
        "sncf_tgv_2024.zip",
        "2024-07-06 07:00",
        "Europe/Paris",
        120,
        "Paris,0,0,48.86,2.35;Lyon,8,6,45.76,4.84;Marseille,8,6,43.30,5.38;Bordeaux,8,6,44.83,-0.56;"
        "Strasbourg,7,5,48.58,7.73;Lille,4,4,50.64,3.07;Nantes,5,4,47.22,-1.54;Avignon,7,4,43.94,4.81;"
        "Nice,8,6,43.70,7.26;Rennes,4,3,48.10,-1.67",
    ),
}


def settings_of(tour: Tour, folder: Path) -> dict[str, Any]:
    """Write the cities file into ``folder``."""
    rows = ["city,score,activity_hours,lat,lon,opens,closes", *(f"{row},09:00,19:00" for row in tour.cities.split(";"))]
    (folder / "cities.csv").write_text("\n".join(rows), encoding="utf-8")
    files = {"instance": str(DATA / "tour" / "gtfs" / tour.feed), "cities": str(folder / "cities.csv")}
    return files | {"start": tour.cities.partition(",")[0], "depart": tour.depart, "hours": tour.hours}


def confirmed(tour: Tour, legs: list[dict[str, Any]]) -> int:
    """How many of ``legs`` the feed has, as gtfs-kit reads it: on a day of service, at those times, with no ban."""
    import gtfs_kit

    feed = gtfs_kit.read_feed(DATA / "tour" / "gtfs" / tour.feed, dist_units="km")
    agency = ZoneInfo(feed.agency["agency_timezone"].iloc[0])
    origin = datetime.fromisoformat(tour.depart).replace(tzinfo=ZoneInfo(tour.zone)).astimezone(UTC)

    def is_in_feed(leg: dict[str, Any], days_before: int) -> bool:
        day = origin + timedelta(minutes=leg["depart_min"], days=-days_before)
        noon = datetime(day.year, day.month, day.day, 12, tzinfo=agency).astimezone(UTC)
        zero = (noon - origin).total_seconds() - 12 * 3600
        calls = feed.stop_times[feed.stop_times["trip_id"] == leg["trip_id"]].to_dict("records")
        boards, alights = (
            [
                call["stop_sequence"]
                for call in calls
                if call["stop_id"] == leg[stop]
                and zero + gtfs_kit.timestr_to_seconds(call[column]) == round(60 * leg[minute])
                and str(call.get(ban)) != "1"
            ]
            for stop, column, minute, ban in (
                ("from_stop_id", "departure_time", "depart_min", "pickup_type"),
                ("to_stop_id", "arrival_time", "arrive_min", "drop_off_type"),
            )
        )
        rides = bool(boards and alights) and min(boards) < max(alights)
        return rides and leg["trip_id"] in set(feed.get_trips(f"{day:%Y%m%d}")["trip_id"])

    return sum(any(is_in_feed(leg, days) for days in range(-1, 6)) for leg in legs)


def command_seconds(settings: dict[str, Any], folder: Path, *more: str) -> tuple[float, dict[str, Any]]:
    """The time of the whole command, with its default algorithm and budget and its pictures; and its solution."""
    line = [sys.executable, "-m", "evotransit.cli", "run", "problem=city_tour", "tracking=off", "overwrite=true"]
    line += [f"out={folder / 'out'}", *(f"problem.{key}={value}" for key, value in settings.items()), *more]
    began = time.perf_counter()
    subprocess.run(line, check=True, capture_output=True)
    return time.perf_counter() - began, json.loads((folder / "out" / "solution.json").read_bytes())


def feeds(quick: bool) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command_seconds({}, folder, "budget.evaluations=10000")  # compiles
        for railway, tour in list(TOURS.items())[-1 if quick else 0 :]:
            seconds, solution = command_seconds(settings_of(tour, folder), folder)
            legs = solution["best"]["legs"]
            yield Figure(
                f"{railway}: from zip to itinerary",
                f"{seconds:.1f} s",
                f"gtfs-kit confirms {confirmed(tour, legs)} of {len(legs)} legs",
                "10 s",
                f"whole command with defaults, {tour.cities.count(';') + 1} cities, {tour.hours} hours",
            )


PARTS = {"feeds": feeds}

if __name__ == "__main__":
    main(PARTS)
