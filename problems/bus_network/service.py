"""The scores of the cost model: passengers follow frequencies, and frequencies follow loads, until both settle."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..kernels import kernel, lean_kernel
from .city import City
from .lines import Lines
from .options import Options, Rides, find_options, rides_of
from .settings import BusSettings

SETTLED = 1e-3
"""Buses an hour: frequencies have settled when none changes by more, and a line short of no more is not overloaded."""
MAX_ROUNDS = 100


class Service(NamedTuple):
    """An instance and the settings of the cost model."""

    minutes: Floats
    demand: Floats
    penalty: float
    margins: tuple[float, float]
    min_frequency: float
    max_frequency: float
    capacity: float
    """Passengers a bus."""
    fleet: float
    c1: float
    c2: float
    unserved_min: float
    overload_min: float


class Operation(NamedTuple):
    """A set of lines in service."""

    user_cost: float
    operator_cost: float
    buses: float
    unserved: float
    overloaded: float
    frequency: Floats


def service_of(city: City, settings: BusSettings) -> Service:
    return Service(
        city.minutes,
        city.demand,
        settings.transfer_min,
        (settings.direct_margin, settings.transfer_margin),
        settings.min_frequency,
        settings.max_frequency,
        settings.seats * settings.max_load_factor,
        settings.fleet or np.inf,
        settings.c1,
        settings.c2,
        settings.unserved_penalty_min,
        settings.overload_penalty_min,
    )


@kernel
def operate(service: Service, lines: Lines) -> Operation:
    """Start at the highest frequency that the fleet allows, then assign and set frequencies in turn."""
    rides = rides_of(service.minutes, lines, service.penalty)
    options = find_options(rides, lines, service.demand, service.penalty, service.margins)
    rows = len(lines.size)
    round_trip, peak, change = np.zeros(rows), np.full(rows, np.inf), np.zeros((rows, lines.size.max(), 2))
    for row in range(rows):
        last = max(lines.size[row] - 1, 0)
        round_trip[row] = rides.out[row, last] + rides.back[row, last]
    frequency, riding, waiting = np.zeros(rows), 0.0, 0.0
    wanted = np.zeros(rows)
    for turn in range(MAX_ROUNDS):
        if _set_frequencies(service, peak, round_trip, frequency, wanted) <= SETTLED and turn:
            break
        frequency, wanted = wanted, frequency
        waiting = _assign(options, frequency, change)
        riding = _loads(rides, lines, change, peak)
    _, once, twice, unserved = options.trips_by_transfers
    overloaded = bus_minutes = 0.0
    for row in range(rows):
        bus_minutes += frequency[row] * round_trip[row]
        if peak[row] > (frequency[row] + SETTLED) * service.capacity:
            overloaded += peak[row] - frequency[row] * service.capacity
    minutes = riding + waiting + service.penalty * (once + 2 * twice)
    minutes += service.unserved_min * unserved + service.overload_min * overloaded
    return Operation(service.c1 * minutes, service.c2 * bus_minutes, bus_minutes / 60, unserved, overloaded, frequency)


@lean_kernel
def fleet_excess(service: Service, operation: Operation) -> float:
    """The buses that even the lowest frequencies need beyond the fleet."""
    return operation.buses - service.fleet if operation.buses > service.fleet * (1 + 1e-9) else 0.0


@lean_kernel
def _set_frequencies(service: Service, peak: Floats, round_trip: Floats, frequency: Floats, wanted: Floats) -> float:
    """Fill ``wanted`` from the peak loads. Returns the largest change from ``frequency``.

    If the fleet is too small, every line loses the same share of what it has above the lowest frequency.
    """
    lowest, spare, extra = service.min_frequency, 60 * service.fleet, 0.0
    for row in range(len(peak)):
        wanted[row] = min(max(peak[row] / service.capacity, lowest), service.max_frequency)
        spare -= lowest * round_trip[row]
        extra += (wanted[row] - lowest) * round_trip[row]
    largest = 0.0
    for row in range(len(peak)):
        if extra > max(spare, 0.0):
            wanted[row] = lowest + (wanted[row] - lowest) * max(spare, 0.0) / extra
        if round_trip[row] > 0 or peak[row] > 0:
            largest = max(largest, abs(wanted[row] - frequency[row]))
    return largest


@lean_kernel
def _assign(options: Options, frequency: Floats, change: Floats) -> float:
    """Share each wait's passengers among its lines by frequency. Returns the minutes spent waiting.

    ``change[line, place, direction]`` becomes the load of the link after that place, less that of the link before.
    """
    change.fill(0.0)
    legs, begun, waiting = options.legs, 0, 0.0
    for wait in options.waits:
        combined = 0.0
        for index in range(begun, wait["legs_end"]):
            combined += frequency[legs[index]["line"]] * legs[index]["part"]
        per_bus = (wait["trips"] if wait["source"] < 0 else legs[wait["source"]]["trips"]) / combined
        waiting += 30 * per_bus
        for index in range(begun, wait["legs_end"]):
            leg = legs[index]
            row, board, alight = leg["line"], leg["board"], leg["alight"]
            leg["trips"] = trips = per_bus * frequency[row] * leg["part"]
            change[row, min(board, alight), int(alight < board)] += trips
            change[row, max(board, alight), int(alight < board)] -= trips
        begun = wait["legs_end"]
    return waiting


@lean_kernel
def _loads(rides: Rides, lines: Lines, change: Floats, peak: Floats) -> float:
    """Fill in each line's ``peak`` load. Returns the minutes spent riding."""
    riding = 0.0
    for row in range(len(peak)):
        peak[row] = out = back = 0.0
        for place in range(lines.size[row] - 1):
            out, back = out + change[row, place, 0], back + change[row, place, 1]
            peak[row] = max(peak[row], out, back)
            riding += out * (rides.out[row, place + 1] - rides.out[row, place])
            riding += back * (rides.back[row, place + 1] - rides.back[row, place])
    return riding
