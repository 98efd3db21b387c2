"""One booking's promises, from its own values and the settings that stand in for those it lacks."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...ignored import ignored
from ...tables import parse_clock
from ..settings import PoolingSettings
from .clock import DAY, Origin
from .demand import Instance, Rider
from .sources import Contradiction

TIMES = ("request_time", "latest_pickup", "arrive_by", "booked_at")
DURATIONS = ("max_delay_min", "max_wait_min", "max_early_min", "max_ride_min", "boarding_min")
_PICKUP_LIMITS = ("latest_pickup", "max_wait_min")


def booking_defaults(settings: PoolingSettings) -> dict[str, Any]:
    times = {name: getattr(settings, name) for name in TIMES}
    clocks = {name: None if text is None else float(parse_clock(text)) for name, text in times.items()}
    return clocks | {name: getattr(settings, name) for name in DURATIONS}


def booked(rider: Rider, own: Mapping[str, Any], defaults: Mapping[str, Any], origin: Origin) -> Rider:
    """``rider`` with the rules of a row, whose empty cells are None. Raises `Contradiction`.

    The rider's own ``request_min`` holds where the row states no time at all.
    """
    row: dict[str, Any] = {name: own.get(name) for name in defaults}
    row |= {name: default for name, default in defaults.items() if _falls_back(own, name)}
    latest = origin.minute(row["latest_pickup"], "latest_pickup", math.inf)
    due = origin.minute(row["arrive_by"], "arrive_by", math.inf)
    request = origin.minute(row["request_time"], "request_time", _unstated_request(rider, row, latest, due, origin))
    is_open = request == -math.inf
    origin.require_order(request, "the request", latest, "latest_pickup")
    origin.require_order(request + row["boarding_min"], "boarding can have ended", due, "arrive_by")
    if is_open and own.get("max_wait_min") is not None:
        raise Contradiction("max_wait_min", "there is no request time to wait from. Give one, or use max_ride_min")
    if row["max_wait_min"] is not None and not is_open:
        latest = min(latest, request + row["max_wait_min"])
    known = None if row["booked_at"] is None else origin.minute(row["booked_at"], "booked_at", 0)
    if own.get("booked_at") is not None and known is not None and known > min(latest, due):
        raise Contradiction("booked_at", f"it is after the ride is due, at {origin.show(min(latest, due))}")
    if row["max_delay_min"] is None and row["max_ride_min"] is None and min(latest, due) == math.inf:
        raise Contradiction(
            "max_delay_min",
            "nothing bounds this ride. Give it max_delay_min, max_wait_min, latest_pickup, arrive_by or max_ride_min, "
            "or one limit for all, such as problem.max_delay_min=10",
        )
    return rider._replace(
        **_places_needed(own),
        max_delay_min=_limit(row["max_delay_min"]),
        request_min=request,
        latest_pickup_min=latest,
        arrive_from_min=due - row["max_early_min"] if is_open else -math.inf,
        arrive_by_min=due,
        max_ride_min=_limit(row["max_ride_min"]),
        boarding_min=float(row["boarding_min"]),
        booked_min=-DAY if is_open and known is None else known,
    )


def takes_default(rider: Rider, own: Mapping[str, Any], name: str) -> bool:
    """Whether the setting ``name`` binds a `booked` rider. Without a request time there is no wait to limit."""
    return _falls_back(own, name) and not (name == "max_wait_min" and rider.request_min == -math.inf)


def _falls_back(own: Mapping[str, Any], name: str) -> bool:
    """A setting stands in for an empty cell, but a row's own limit on its pickup replaces both settings for it."""
    return all(own.get(cell) is None for cell in (_PICKUP_LIMITS if name in _PICKUP_LIMITS else [name]))


def as_dispatched(instance: Instance, settings: PoolingSettings) -> Instance:
    """Under ``batch``, everyone is ready at minute 0, except those who were promised a window."""
    if settings.dispatch != "batch":
        return instance
    riders = [rider if rider.has_window else rider._replace(request_min=0.0) for rider in instance.riders]
    if instance.clock_min is not None and riders != list(instance.riders):
        ignored(f"With dispatch=batch, riders without a window are ready at {instance.when(0)}, whatever they asked.")
    if any(rider.has_window for rider in riders):
        return replace(instance, riders=riders)
    taxis = [
        taxi._replace(shift_start_min=0.0) if taxi.shift_start_min == -math.inf else taxi for taxi in instance.taxis
    ]
    return replace(instance, riders=riders, taxis=taxis)


def _unstated_request(rider: Rider, row: Mapping[str, Any], latest: float, due: float, origin: Origin) -> float:
    if origin.clock_min is None or row["request_time"] is not None:
        return rider.request_min
    if due < math.inf:
        return -math.inf
    if latest < math.inf:
        return latest - row["max_early_min"]
    raise Contradiction("request_time", "it should be a time, as in other rows, unless the row has arrive_by")


def _places_needed(own: Mapping[str, Any]) -> dict[str, Any]:
    chairs = own.get("wheelchairs") or 0
    party = int(not chairs) if own.get("party") is None else own["party"]
    if not party + chairs:
        raise Contradiction("party", "it should be at least 1, unless the row has a wheelchair")
    return {"party": party, "wheelchairs": chairs}


def _limit(minutes: float | None) -> float:
    return math.inf if minutes is None else float(minutes)
