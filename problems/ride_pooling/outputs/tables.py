"""The tables of a plan."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from datetime import timedelta
from itertools import pairwise

from ...presentation import Cell, Row
from ..check.rules import Tour, Visit
from ..inputs.demand import Benchmark, Instance, Rider
from .advice import Advice


def schedule_rows(instance: Instance, tours: list[Tour]) -> list[Row]:
    return [
        {
            "taxi": tour.taxi.id,
            "stop": number,
            "action": call.action,
            "rider": call.rider.id,
            "place": instance.place_name(call.spot.node),
            "time_min": _short(call.time_min),
            **_times(instance, time=call.time_min),
            "leg_min": _short(call.leg_min),
            "people_aboard": call.aboard,
            **_addresses(instance, address=call.spot.node),
        }
        for tour in tours
        for number, call in enumerate(tour.calls, 1)
    ]


def rider_rows(instance: Instance, tours: list[Tour], advice: Mapping[str, Advice]) -> list[Row]:
    visits = {(visit.rider.id, visit.pickup): (tour.taxi.id, visit) for tour in tours for visit in tour.visits}
    rows: list[Row] = []
    for rider in instance.riders:
        row = _request(instance, rider)
        if (rider.id, True) in visits:
            taxi, pickup = visits[rider.id, True]
            row |= {"taxi": taxi} | _ride(instance, pickup, visits[rider.id, False][1])
        else:
            row["unserved_because"], row["would_be_served_by"] = advice[rider.id]
        rows.append(row)
    return rows


def _request(instance: Instance, rider: Rider) -> dict[str, Cell]:
    promises = {"latest_pickup": rider.latest_pickup_min, "arrive_by": rider.arrive_by_min}
    return {
        "rider": rider.id,
        "origin": instance.place_name(rider.origin),
        "destination": instance.place_name(rider.destination),
        "party": rider.party,
        "request_min": _finite(rider.request_min),
        **dict.fromkeys(("taxi", "pickup_min", "dropoff_min", "wait_min", "ride_min", "delay_min")),
        "max_delay_min": _finite(rider.max_delay_min),
        "unserved_because": None,
        "would_be_served_by": None,
        "wheelchairs": rider.wheelchairs,
        "max_ride_min": _finite(rider.max_ride_min),
        **_times(instance, request_time=rider.request_min, **promises, pickup_time=None, dropoff_time=None),
        **_addresses(instance, origin_address=rider.origin, destination_address=rider.destination),
    }


def _ride(instance: Instance, pickup: Visit, dropoff: Visit) -> dict[str, Cell]:
    """The wait counts from the time that was booked. One who booked only an arrival has none."""
    rider = pickup.rider
    ground = instance.ground
    boarding = ground.service[rider.origin] if isinstance(ground, Benchmark) else rider.boarding_min
    minutes = {
        "pickup_min": pickup.time_min,
        "dropoff_min": dropoff.time_min,
        "wait_min": pickup.time_min - rider.request_min,
        "ride_min": dropoff.time_min - pickup.time_min - boarding,
        "delay_min": dropoff.delay_min,
    }
    shown = {name: _finite(value) for name, value in minutes.items()}
    return shown | _times(instance, pickup_time=pickup.time_min, dropoff_time=dropoff.time_min)


def fleet_rows(instance: Instance, tours: list[Tour]) -> list[Row]:
    has_moves = any(tour.calls != tour.visits for tour in tours)
    has_breaks = any(tour.taxi.break_min for tour in tours)
    rows: list[Row] = []
    for tour in tours:
        row: dict[str, Cell] = {
            "taxi": tour.taxi.id,
            "riders": len(tour.visits) // 2,
            "most_aboard": max(call.aboard for call in tour.calls),
            "driving_min": _short(tour.driving_min),
            "empty_min": _short(tour.driving_min - _carrying_min(tour)),
            "done_min": _short(tour.calls[-1].time_min),
            **_times(
                instance, leaves=tour.leaves_min, first_stop=tour.calls[0].time_min, last_stop=tour.calls[-1].time_min
            ),
        }
        if has_breaks:
            row["break"] = None if tour.break_at_min is None else instance.when(tour.break_at_min)
        if has_moves:
            row["repositioning_min"] = _short(tour.repositioning_min)
        rows.append(row)
    return rows


def saving_rows(tours: list[Tour], direct_min: Callable[[Rider], float]) -> list[Row]:
    """The plan beside the same empty driving with every ride made directly, so that only sharing makes a difference."""
    rides = [visit.rider for tour in tours for visit in tour.visits if visit.pickup]
    saved = math.fsum(map(direct_min, rides)) - math.fsum(map(_carrying_min, tours))
    driving = math.fsum(tour.driving_min for tour in tours)
    taxis = sum(bool(tour.visits) for tour in tours)
    return [
        {"plan": "pooled", "taxis": taxis, "driving_min": _short(driving), "saved_min": _short(saved)},
        {"plan": "without sharing", "taxis": None, "driving_min": _short(driving + saved), "saved_min": 0.0},
    ]


def occupancy_rows(instance: Instance, tours: list[Tour]) -> list[Row]:
    """The paper's table: how many taxis stay off, and how many carry one rider, two, and so on."""
    counts = Counter(len(tour.visits) // 2 for tour in tours)
    fleet = len(instance.taxis)
    counts[0] += fleet - len(tours)
    return [
        {
            "riders_carried": carried,
            "taxis": counts[carried],
            "percent_of_taxis": round(100 * counts[carried] / fleet, 1),
            "riders": carried * counts[carried],
            "percent_of_riders": round(100 * carried * counts[carried] / len(instance.riders), 1),
        }
        for carried in range(max(*counts, 4) + 1)
    ]


def _carrying_min(tour: Tour) -> float:
    aboard = 0
    minutes = 0.0
    for before, visit in pairwise(tour.visits):
        aboard += 1 if before.pickup else -1
        minutes += visit.leg_min if aboard else 0.0
    return minutes


def _times(instance: Instance, **minutes: float | None) -> dict[str, Cell]:
    """Columns in the form of the input's times. There are none if those are plain minutes."""

    def shown(minute: float | None) -> str | None:
        if minute is None or abs(minute) > 1e7:
            return None
        if instance.began:
            return (instance.began + timedelta(seconds=round(60 * minute))).isoformat(" ")
        return instance.when(minute, seconds=True)

    return {} if instance.clock_min is None else {name: shown(minute) for name, minute in minutes.items()}


def _addresses(instance: Instance, **nodes: int) -> dict[str, Cell]:
    """Columns with the street and coordinates of places. There are none unless the network lies on the earth."""
    return {name: instance.address(node) for name, node in nodes.items()} if instance.ground.geographic else {}


def _short(minutes: float) -> float:
    return round(float(minutes), 3) + 0.0


def _finite(minutes: float) -> float | None:
    return _short(minutes) if math.isfinite(minutes) else None
