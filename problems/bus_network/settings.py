"""What a user can set."""

import datetime
import math
import re
import zoneinfo
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from ..roads.units import LengthUnit, TimeUnit
from ..settings import ProblemSettings, name_unused
from ..tables import format_clock, parse_clock
from .inputs.feeds import feed_at

MAX_STOPS = 2000
MAX_LINES = 500
SMALL_TOWN = "small_town"
_TRANSFER_PENALTY_MIN = {"cost": 10.0, "utrp": 5.0, "agency": 5.0}
_READ_ONLY_BY = {
    ("utrp",): "goal",
    ("cost",): "c1 c2 frequencies min_frequency max_frequency direct_margin transfer_margin",
    ("cost", "utrp"): "terminal_ends candidates_only",
    ("cost", "agency"): "seats max_load_factor unserved_penalty_min overload_penalty_min",
    ("agency",): "date period zones demand trips roads directed headways bus_hours changes fixed required_stops "
    "min_line_min max_line_min max_circuity keep_zones keep_outside length_unit layer",
}


class BusSettings(ProblemSettings):
    """The settings of `BusNetwork`."""

    model: Literal["cost", "utrp", "agency"] = "cost"
    """cost: the paper's. utrp: the field's benchmark. agency: a real town, and the default for a GTFS feed."""
    goal: Literal["passenger", "operator"] = "passenger"
    """What utrp minimises: the mean trip, or the lines' minutes."""
    lines: tuple[int, int] = (2, 10)
    """How many lines, fixed ones included: a number, or a range such as [2,10]. In agency, any number."""
    min_stops: int = Field(2, ge=2)
    """The fewest stops on a line."""
    max_stops: int | None = Field(None, ge=2)
    """The most stops on a line."""
    terminal_ends: int | None = Field(None, ge=0, le=2)
    """How many of a line's ends must be terminals. By default both, or one if there is only one terminal."""
    transfer_penalty_min: NonNegativeFloat | None = None
    """Minutes added for each transfer: 10 in cost, 5 in utrp. In agency, 5 for each boarding."""
    candidates_only: bool = False
    """Choose among the candidate lines, and draw no others."""
    generate_candidates: int | None = Field(None, ge=0, le=5000)
    """How many candidates to make from demand. By default none if enough are given, else 5 a line and at least 64."""
    c1: NonNegativeFloat = 1.0
    """The cost of a passenger's minute."""
    c2: NonNegativeFloat = 12.0
    """The cost of a bus's minute."""
    min_frequency: PositiveFloat = 1.5
    """The fewest buses an hour on a line."""
    max_frequency: PositiveFloat = 30.0
    """The most buses an hour on a line."""
    seats: PositiveFloat = 60.0
    """Seats on a bus."""
    max_load_factor: PositiveFloat = 1.0
    """Passengers a seat on a line's busiest link."""
    fleet: PositiveFloat | None = None
    """The most buses in service. In agency, whole buses with their layovers, and by default today's."""
    direct_margin: NonNegativeFloat = 0.5
    """How much slower than the quickest a direct journey may be and still be used, as a share."""
    transfer_margin: NonNegativeFloat = 0.1
    """The same for journeys with transfers."""
    unserved_penalty_min: NonNegativeFloat = 120.0
    """Minutes charged for a trip that two transfers do not complete. In agency, the most that any trip costs."""
    overload_penalty_min: NonNegativeFloat = 60.0
    """Minutes charged for each passenger by which a line's peak load exceeds its capacity."""
    timezone: str = "Etc/UTC"
    """The time zone of the GTFS feed, such as Asia/Tehran."""
    city_stops: int = Field(30, ge=3, le=MAX_STOPS)
    """Stops of the built-in random_city."""
    city_seed: int = Field(0, ge=0)
    """Which random_city to generate."""
    frequencies: Literal["load", "least_cost"] = "load"
    """How cost sets frequencies. load: just enough seats, as in the paper. least_cost: more, to cut waits."""
    date: str | None = None
    """The day of the feed to plan for, such as 2024-10-08. By default the busiest weekday as the feed begins."""
    period: tuple[str, str] = ("07:00", "09:00")
    """The hours to plan for."""
    zones: str | None = None
    """A table of id, lat, lon, population and jobs. By default zones.csv beside the feed."""
    demand: str | None = None
    """A table of trips an hour between zones or coordinates. Without one, demand is modelled by gravity."""
    trips: float | None = Field(None, gt=0, le=1e9)
    """The trips an hour of modelled demand. By default 20 for each bus in motion today."""
    roads: str | None = None
    """A road network, on which buses may run between nearby stops that no bus links today."""
    length_unit: LengthUnit | None = None
    """The unit of lengths in roads of TNTP or GMNS, where the files do not say."""
    layer: str | None = None
    """The layer that holds the roads, in a GeoPackage that has several."""
    time_unit: TimeUnit | None = None
    """The unit of times in TNTP files; minutes by default."""
    directed: bool = False
    """In agency, take each row of the table of links as one-way."""
    headways: tuple[Annotated[float, Field(ge=0.5, le=1440)], ...] = Field(
        (5, 6, 7.5, 10, 12, 15, 20, 30, 60), min_length=1
    )
    """The minutes between buses that a new or changed line may have."""
    bus_hours: PositiveFloat | None = None
    """The most buses in motion, which is bus hours an hour. By default today's."""
    changes: int | None = Field(None, ge=0)
    """The most lines that may be altered, withdrawn or added."""
    fixed: tuple[str, ...] = ()
    """Today's lines that stay as they are, by name or route id."""
    required_stops: tuple[str, ...] = ()
    """Stops that must be served, by id or name."""
    min_line_min: NonNegativeFloat | None = None
    """The fewest minutes one way on a new line. By default half of today's median."""
    max_line_min: PositiveFloat | None = None
    """The most minutes one way on a new line. By default that of today's longest line, and at least 60."""
    max_circuity: float = Field(2.0, ge=1)
    """The most that a new line's length may be, over the distance between its ends."""
    keep_zones: bool = True
    """Every zone that has a stop today keeps one."""
    keep_outside: bool | None = None
    """Fix the lines that go over 2 km beyond the zones. By default, if over a tenth of the stops lie out there."""

    @property
    def day(self) -> datetime.date | None:
        return datetime.date.fromisoformat(self.date) if self.date else None

    @property
    def period_s(self) -> tuple[int, int]:
        """The start and end, in seconds after midnight."""
        return round(60 * parse_clock(self.period[0])), round(60 * parse_clock(self.period[1]))

    @property
    def allowed_frequencies(self) -> list[float]:
        """The ``headways`` as buses an hour, rising."""
        return sorted({60 / headway for headway in self.headways})

    def name_those_of_other_models(self) -> None:
        """Say which of the settings that were given the model does not read."""
        others = (names for models, names in _READ_ONLY_BY.items() if self.model not in models)
        name_unused(self, " ".join(others).split(), f"model={self.model} does not read it")

    @property
    def transfer_min(self) -> float:
        """The transfer penalty that holds."""
        return _TRANSFER_PENALTY_MIN[self.model] if self.transfer_penalty_min is None else self.transfer_penalty_min

    @model_validator(mode="before")
    @classmethod
    def _defaults_of_a_town(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        if "model" not in values and (values.get("instance") == SMALL_TOWN or feed_at(values.get("instance"))):
            values = values | {"model": "agency"}
        return {"lines": (1, MAX_LINES)} | values if values.get("model") == "agency" else values

    @field_validator("zones", "demand", "roads", mode="before")
    @classmethod
    def _path_as_text(cls, value: Any) -> Any:
        return str(value) if isinstance(value, Path) else value

    @field_validator("headways", "fixed", "required_stops", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        return (value,) if isinstance(value, str | int | float) else value

    @field_validator("date", mode="before")
    @classmethod
    def _a_date(cls, value: Any) -> str | None:
        try:
            return None if value is None else datetime.date.fromisoformat(str(value)).isoformat()
        except ValueError:
            raise ValueError("it should be a date such as 2024-10-08") from None

    @field_validator("period", mode="before")
    @classmethod
    def _two_times(cls, value: Any) -> tuple[str, str]:
        try:
            start, end = map(_minutes, re.split("[,-]", value.strip("[]")) if isinstance(value, str) else value)
        except (ValueError, TypeError):
            raise ValueError("it should be two times, such as [07:00,09:00]") from None
        if not 0 <= start < end <= start + 1440:
            raise ValueError("it should end after it starts, and within a day. After midnight, write 25:00 for 01:00")
        return format_clock(start), format_clock(end)

    @field_validator("lines", mode="before")
    @classmethod
    def _number_or_range(cls, value: Any) -> tuple[int, int]:
        found = re.fullmatch(r"[\[(]?([0-9]{1,9})(?:[,-]([0-9]{1,9}))?[\])]?", re.sub(r"[\s']", "", str(value)))
        if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]) <= MAX_LINES:
            raise ValueError(f"it should be a whole number from 1 to {MAX_LINES}, or a rising range such as [2,10]")
        return int(found[1]), int(found[2] or found[1])

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        if name != "Etc/UTC" and name not in zoneinfo.available_timezones():
            raise ValueError("it should be the name of a time zone, such as Asia/Tehran or Europe/Zurich")
        return name

    @model_validator(mode="after")
    def _limits_agree(self) -> Self:
        for least, most in (("min_stops", "max_stops"), ("min_frequency", "max_frequency")):
            low = getattr(self, least)
            high = getattr(self, most)
            if high is not None and low > high:
                raise ValueError(f"problem.{least} is {low:g}: it should be at most problem.{most}, which is {high:g}")
        if self.model == "cost" and self.goal == "operator":
            raise ValueError("problem.goal=operator needs problem.model=utrp; in the cost model, raise problem.c2")
        if (self.min_line_min or 0) > (self.max_line_min or math.inf):
            raise ValueError("problem.min_line_min should be at most problem.max_line_min")
        if self.model == "utrp" and self.fleet is not None:
            raise ValueError("problem.fleet needs problem.model=cost, since utrp has no frequencies")
        return self


def _minutes(time: Any) -> int:
    """A small number is an hour. A large one is what YAML makes of 17:30."""
    if isinstance(time, int | float):
        return round(time * 60 if time < 60 else time)
    return round(parse_clock(str(time)))
