"""What a user can set."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from ..settings import ProblemSettings

MAX_RIDERS = 20_000
MAX_TAXIS = 20_000
MAX_MINUTES = 1e6


class PoolingSettings(ProblemSettings):
    """The settings of `RidePooling`."""

    requests: str | Path | None = None
    """The table of requests, or a New York TLC trip file. By default, requests.csv beside the network."""
    taxis: str | Path | None = None
    """The table of taxis. By default, taxis.csv beside the network."""
    fleet: int | None = Field(None, ge=1, le=MAX_TAXIS)
    """Place this many taxis where riders start, in place of a table of taxis."""
    seats: int = Field(4, ge=1, le=1_000_000)
    """The seats of a taxi that has none in its table, or that fleet places."""
    max_delay_min: float | None = Field(None, ge=0, le=MAX_MINUTES)
    """The delay accepted by a rider who has none in the table."""
    max_riders_per_taxi: int | None = Field(None, ge=1, le=1_000_000)
    """The most requests that one taxi serves in all; 4 in the paper. By default a freed seat is used again."""
    dispatch: Literal["timed", "batch", "rolling"] = "timed"
    """timed: all requests are known ahead. batch: all are ready at 0. rolling: each is known only from its time."""
    interval_min: float = Field(1.0, ge=0.01, le=MAX_MINUTES)
    """The minutes from one plan to the next under rolling dispatch."""
    city_riders: int = Field(50, ge=1, le=MAX_RIDERS)
    """The riders of the built-in random_city. It has as many taxis, unless fleet is given."""
    city_junctions: int = Field(987, ge=4, le=100_000)
    """Its junctions."""
    city_seed: int = Field(0, ge=0)
    """Which random_city to generate."""
