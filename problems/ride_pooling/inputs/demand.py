"""An instance as it was read: riders, taxis, and the streets or the benchmark on which they move."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from ...arrays import Floats, digest
from ...roads import Network, Speeds
from ...tables import format_clock

OFF_NETWORK = -1


class Rider(NamedTuple):
    """One request.

    Attributes
    ----------
    origin, destination
        Indices of the network's junctions, or of the benchmark's nodes.
    max_delay_min
        The minutes by which the rider may arrive later than alone in the nearest taxi.
    request_min
        The minute from which the rider can be picked up. Minus infinity if they only say when to arrive.
    party
        The seats needed, besides the places of ``wheelchairs``.
    latest_pickup_min
        The minute by which boarding starts.
    arrive_from_min, arrive_by_min
        The minutes between which the drop-off starts.
    max_ride_min
        The most minutes from the end of boarding to the start of the drop-off.
    boarding_min
        The minutes spent at the pickup, and again at the drop-off.
    booked_min
        When rolling dispatch learns of the request. By default, at ``request_min``.
    origin_name, destination_name, note
        Text for the driver's sheet.
    """

    id: str
    origin: int
    destination: int
    max_delay_min: float
    request_min: float = 0.0
    party: int = 1
    fault: str = ""
    """Why a place is `OFF_NETWORK`."""
    latest_pickup_min: float = math.inf
    arrive_from_min: float = -math.inf
    arrive_by_min: float = math.inf
    max_ride_min: float = math.inf
    boarding_min: float = 0.0
    wheelchairs: int = 0
    booked_min: float | None = None
    origin_name: str = ""
    destination_name: str = ""
    note: str = ""

    @property
    def known_min(self) -> float:
        return self.request_min if self.booked_min is None else self.booked_min

    @property
    def wanted_min(self) -> float:
        """The time that the booking is for: the request, or else the earliest arrival."""
        return max(self.request_min, self.arrive_from_min)

    @property
    def has_window(self) -> bool:
        return min(self.latest_pickup_min, self.arrive_by_min) < math.inf


class Taxi(NamedTuple):
    """One vehicle with its driver's day.

    Attributes
    ----------
    node, end
        Where it starts and where it must finish: indices of junctions, or of a benchmark's nodes.
    wheelchairs
        Its places for them.
    shift_start_min, shift_end_min
        It leaves no sooner than the first, and is done by the second. Minus infinity means as early as needed.
    break_min, break_from_min, break_until_min
        One break with nobody aboard, which lies within the shift and starts between those two minutes.
    """

    id: str
    node: int
    seats: int = 4
    wheelchairs: int = 0
    shift_start_min: float = 0.0
    shift_end_min: float = math.inf
    end: int | None = None
    break_min: float = 0.0
    break_from_min: float = 0.0
    break_until_min: float = math.inf


@dataclass(frozen=True, eq=False)
class Benchmark:
    """Pickup and delivery with time windows. Every array has a row per node, and routes start at node 0."""

    minutes: Floats
    earliest: Floats
    latest: Floats
    service: Floats
    xy: Floats
    geographic: bool
    credit: str
    max_duration: float = math.inf
    """The most minutes from a route's departure to its return."""

    @property
    def content_hash(self) -> str:
        limit = [self.max_duration] * (self.max_duration < math.inf)
        return digest(self.xy, self.earliest, self.latest, self.service, self.minutes.round(3), *limit)


@dataclass(frozen=True, eq=False)
class Instance:
    """What is to be planned.

    Attributes
    ----------
    ground
        The streets or the benchmark that the places of ``riders`` and ``taxis`` refer to.
    notes
        Remarks on the data, which are shown with the result.
    """

    ground: Network | Benchmark
    riders: Sequence[Rider]
    taxis: Sequence[Taxi]
    notes: Sequence[str] = ()
    began: datetime | None = None
    """The moment of minute 0, if requests came with timestamps."""
    clock_min: float | None = None
    """The time of day of minute 0, in minutes after midnight, if the input has times of day."""
    speeds: Speeds | None = None

    @property
    def content_hash(self) -> str:
        riders = [_stated(rider, 7) for rider in self.riders]
        taxis = [_stated(taxi, 3) for taxi in self.taxis]
        speeds = [*self.speeds[:3], self.clock_min] if self.speeds else []
        return digest(self.ground.content_hash, riders, taxis, *speeds)

    def when(self, minute: float, seconds: bool = False) -> str:
        """Such as "08:23", or "minute 23" where the input has no times of day."""
        if self.clock_min is None:
            return f"minute {round(minute, 1):g}"
        return format_clock(self.clock_min + minute, seconds)

    def place_name(self, node: int) -> str:
        if node == OFF_NETWORK:
            return ""
        return self.ground.node_ids[node] if isinstance(self.ground, Network) else str(node)

    def address(self, node: int) -> str:
        """A place as a driver can find it: by its street and coordinates on the earth, and otherwise by its id."""
        ground = self.ground
        if ground.xy is None or not ground.geographic or node == OFF_NETWORK:
            return self.place_name(node)
        position = f"{ground.xy[node, 1]:.5f}, {ground.xy[node, 0]:.5f}"
        return f"{self._streets[node]} ({position})" if node in self._streets else position

    @cached_property
    def _streets(self) -> dict[int, str]:
        ground = self.ground
        if not (isinstance(ground, Network) and ground.street_names):
            return {}
        return {node: name for node, name in zip(ground.head.tolist(), ground.street_names, strict=True) if name}


def _stated(row: Any, always: int) -> tuple[Any, ...]:
    """The first fields of a rider or a taxi, and the others unless all have their default. Stored hashes then hold."""
    return tuple(row[:always] if row == type(row)(*row[:always]) else row)


def counted(number: int, noun: str) -> str:
    """Such as "1 taxi" or "2,571 riders"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
