"""The journeys that passengers consider in the cost model, after Baaj and Mahmassani (1990).

A trip takes the fewest transfers possible, up to two. Of those journeys it keeps the ones within a margin of the
quickest, by riding time and transfer penalties. They form a tree: a *wait* at a stop offers *legs*, and a leg that
does not reach the destination leads to another wait. None of this depends on frequencies.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import kernel, lean_kernel
from .lines import Lines

MAX_TRANSFERS = 2
_SLACK_MIN = 1e-9

WAIT = np.dtype(
    [
        ("stop", "i4"),
        ("destination", "i4"),
        ("source", "i4"),  # the leg that leads here, or -1 at the origin
        ("legs_end", "i4"),
        ("spare_min", "f8"),  # how long the rest of the journey may take
        ("trips", "f8"),
    ]
)
LEG = np.dtype(
    [
        ("line", "i4"),
        ("board", "i4"),  # places on the line
        ("alight", "i4"),
        ("part", "f8"),  # of those who board this line at this wait
        ("trips", "f8"),
    ]
)


class Rides(NamedTuple):
    """What a set of lines offers between stops."""

    first: Ints
    line: Ints
    place: Ints
    """The calls at a stop are at ``place[call]`` of ``line[call]``, for calls from ``first[stop]`` to the next's."""
    out: Floats
    """By line and place, the minutes from the line's first stop."""
    back: Floats
    """The minutes to its first stop."""
    quickest: Floats
    """By transfers, destination and origin: the least minutes with that many, or infinity."""


class Options(NamedTuple):
    """The trees of all trips. A wait comes after the leg that leads to it, and its legs follow the last wait's."""

    waits: np.ndarray
    legs: np.ndarray
    trips_by_transfers: Floats
    """With none, one and two; and unserved."""


@kernel
def rides_of(minutes: Floats, lines: Lines, penalty: float) -> Rides:
    stops = len(minutes)
    first = np.zeros(stops + 2, np.int32)
    out, back = np.zeros(lines.stops.shape), np.zeros(lines.stops.shape)
    for row in range(len(lines.size)):
        for place in range(lines.size[row]):
            here = lines.stops[row, place]
            first[here + 2] += 1
            if place:
                out[row, place] = out[row, place - 1] + minutes[lines.stops[row, place - 1], here]
                back[row, place] = back[row, place - 1] + minutes[here, lines.stops[row, place - 1]]
    for stop in range(stops):
        first[stop + 2] += first[stop + 1]
    line, places = np.empty(first[-1], np.int32), np.empty(first[-1], np.int32)
    for row in range(len(lines.size)):
        for place in range(lines.size[row]):
            call = first[lines.stops[row, place] + 1]
            line[call], places[call] = row, place
            first[lines.stops[row, place] + 1] += 1
    return Rides(first, line, places, out, back, _quickest(minutes, lines, penalty))


@kernel
def _quickest(minutes: Floats, lines: Lines, penalty: float) -> Floats:
    """Each round rides every line backwards in time, from where the last round's journeys begin."""
    stops = len(minutes)
    rounds = np.full((MAX_TRANSFERS + 2, stops, stops), np.inf)
    for destination in range(stops):
        rounds[0, destination, destination] = -penalty
        for legs in range(MAX_TRANSFERS + 1):
            for row in range(len(lines.size)):
                last, here = lines.size[row] - 1, lines.stops[row, 0]
                aboard = rounds[legs, destination, here] + penalty
                for step in range(1, 2 * last + 1):
                    after, here = here, lines.stops[row, min(step, 2 * last - step)]
                    aboard += minutes[here, after]
                    rounds[legs + 1, destination, here] = min(rounds[legs + 1, destination, here], aboard)
                    aboard = min(aboard, rounds[legs, destination, here] + penalty)
            if _all_reached(rounds, legs + 1, destination):
                break
    return rounds[1:]


@lean_kernel
def _all_reached(rounds: Floats, legs: int, destination: int) -> bool:
    for origin in range(rounds.shape[2]):
        if rounds[legs, destination, origin] == np.inf:
            return False
    return True


@lean_kernel
def _transfers(quickest: Floats, origin: int, destination: int) -> int:
    for count in range(MAX_TRANSFERS + 1):
        if quickest[count, destination, origin] < np.inf:
            return count
    return MAX_TRANSFERS + 1


@kernel
def find_options(rides: Rides, lines: Lines, demand: Floats, penalty: float, margins: tuple[float, float]) -> Options:
    """``margins`` are those of direct journeys, and of journeys with transfers."""
    room = 8 * demand.size
    while True:
        waits, legs, by_transfers = np.empty(room, WAIT), np.empty(room, LEG), np.zeros(MAX_TRANSFERS + 2)
        count = _first_waits(rides.quickest, demand, margins, waits, by_transfers)
        count = _branch(rides, lines, penalty, waits, count, legs)
        if count >= 0:
            return Options(waits[:count], legs, by_transfers)
        room *= 4


@lean_kernel
def _first_waits(
    quickest: Floats, demand: Floats, margins: tuple[float, float], waits: np.ndarray, by_transfers: Floats
) -> int:
    count = 0
    for destination in range(len(demand)):
        for origin in range(len(demand)):
            if origin == destination or demand[origin, destination] == 0:
                continue
            transfers = _transfers(quickest, origin, destination)
            by_transfers[transfers] += demand[origin, destination]
            if transfers <= MAX_TRANSFERS:
                wait = waits[count]
                wait["stop"], wait["destination"], wait["source"] = origin, destination, -1
                wait["spare_min"] = quickest[transfers, destination, origin] * (1 + margins[min(transfers, 1)])
                wait["trips"] = demand[origin, destination]
                count += 1
    return count


@lean_kernel
def _branch(rides: Rides, lines: Lines, penalty: float, waits: np.ndarray, count: int, legs: np.ndarray) -> int:
    """Give each wait its legs, and append the waits that follow. Returns their number, or -1 if out of room."""
    index = used = 0
    while index < count:
        wait = waits[index]
        goal = wait["destination"]
        transfers = _transfers(rides.quickest, wait["stop"], goal)
        for call in range(rides.first[wait["stop"]], rides.first[wait["stop"] + 1]):
            row, board, begun = rides.line[call], rides.place[call], used
            if max(used, count) + lines.size[row] > len(legs):
                return -1
            for alight in range(lines.size[row]):
                stop = lines.stops[row, alight]
                if transfers == 0 and stop != goal:
                    continue
                ahead, behind = (
                    rides.out[row, alight] - rides.out[row, board],
                    rides.back[row, board] - rides.back[row, alight],
                )
                spare = wait["spare_min"] - max(ahead, behind)
                if spare + _SLACK_MIN < (penalty + rides.quickest[transfers - 1, goal, stop] if transfers else 0.0):
                    continue
                legs[used]["line"], legs[used]["board"], legs[used]["alight"] = row, board, alight
                if transfers:
                    later = waits[count]
                    later["stop"], later["destination"], later["source"], later["spare_min"] = (
                        stop,
                        goal,
                        used,
                        spare - penalty,
                    )
                    count += 1
                used += 1
            for leg in range(begun, used):
                legs[leg]["part"] = 1 / (used - begun)
        wait["legs_end"] = used
        index += 1
    return count
