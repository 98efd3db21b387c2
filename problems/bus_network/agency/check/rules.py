"""The rules that anyone's plan must keep."""

import math
import warnings
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from ....errors import InputWarning, InvalidSolutionError, require
from ....protocol import Solution
from ....settings import is_default
from ...inputs.city import some_stops
from ..inputs.changes import count_changes, line_names
from ..inputs.limits import SLACK, Limits
from ..inputs.proposal import widened
from ..inputs.town import BusLine, Pattern, Town, buses_for
from .operation import Operation, operate

_REMEMBERED = 64


class Checker:
    """Checks plans, and works out who rides where."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._settings = limits.settings
        self._known: dict[object, Operation] = {}

    def today(self) -> Operation | None:
        town = self._limits.town
        names = [named.name for named in town.today]
        return self._operated(town, [named.line for named in town.today], names) if names else None

    def operation(self, solution: Solution) -> Operation:
        """Raises `InvalidSolutionError` if the solution breaks a rule.

        A planner's own network, which has ``"own": true``, is held only to the limits that the settings state. Those
        that hold by default get a warning.
        """
        entries = solution.get("lines") if isinstance(solution, dict) else None
        if not (isinstance(entries, list) and entries and all(isinstance(entry, dict) for entry in entries)):
            raise InvalidSolutionError('it needs "lines": a list of objects, each with its "stops" and "frequency"')
        limits = self._limits.on(widened(self._limits.town, solution))
        town = limits.town
        lines = [_line(town, entry, number) for number, entry in enumerate(entries, 1)]
        names = [str(entry.get("name") or name) for entry, name in zip(entries, line_names(town, lines), strict=True)]
        _require_circuits(limits, lines, names)
        _require_stops(limits, lines)
        faults = [*_line_faults(limits, lines, names), *_plan_faults(limits, lines)]
        is_own = solution.get("own") is True
        for setting, fault in faults:
            require(is_own and is_default(self._settings, setting), fault)
        if faults:
            broken = "; ".join(dict(reversed(faults)).values())
            warnings.warn(
                f"It is scored, but a design would not be allowed this: {broken}.", InputWarning, stacklevel=1
            )
        return self._operated(town, lines, names)

    def _operated(self, town: Town, lines: Sequence[BusLine], names: Sequence[str]) -> Operation:
        if town is not self._limits.town:
            return operate(town, self._settings, lines, names)
        key = (*lines, *names)
        if key not in self._known:
            if len(self._known) >= _REMEMBERED:
                self._known.clear()
            self._known[key] = operate(town, self._settings, lines, names)
        return self._known[key]


def _line(town: Town, entry: dict[str, Any], number: int) -> BusLine:
    """A line has ``stops`` and perhaps ``back`` at one ``frequency``, or ``patterns`` with their own."""
    parts = entry.get("patterns")
    if parts is None:
        parts = [entry, entry | {"stops": entry["back"]}] if entry.get("back") else [entry]
    is_list = isinstance(parts, list) and parts and all(isinstance(part, dict) for part in parts)
    require(bool(is_list), f'the "patterns" of line {number} should be a list of objects')
    runs = []
    for part in parts:
        frequency = part.get("frequency")
        is_number = type(frequency) in (int, float) and 0 < frequency <= 3600
        require(is_number, f'line {number} has frequency {frequency!r}; it needs buses an hour, as "frequency"')
        runs.append((_pattern(town, part.get("stops"), number), float(frequency)))
    line = BusLine.of(runs)
    is_one_list = len(runs) == 1 and entry.get("patterns") is None
    if is_one_list and line not in town.today_plan and not town.is_circuit(line.patterns):
        back = line.patterns[0][::-1]  # as in the other models, a line of one list of stops returns by them
        if all(link in town.links for link in pairwise(back)):
            return BusLine.at(runs[0][1], line.patterns[0], back)
    return line


def _pattern(town: Town, stops: Any, number: int) -> Pattern:
    require(isinstance(stops, list) and len(stops) > 1, f'line {number} needs "stops": a list of two ids or more')
    for stop in stops:
        require(str(stop) in town.stops.index, f"line {number} calls at {stop!r}, and there is no such stop")
    pattern = tuple(town.stops.index[str(stop)] for stop in stops)
    for tail, head in pairwise(pattern):
        if (tail, head) not in town.links:
            link = f"{town.stops.label(tail)} to {town.stops.label(head)}"
            raise InvalidSolutionError(f"line {number} runs from {link}, where no link leads")
    return pattern


def _require_circuits(limits: Limits, lines: Sequence[BusLine], names: Sequence[str]) -> None:
    town = limits.town
    for line, name in zip(lines, names, strict=True):
        if line not in town.today_plan:
            on_track = not town.tracks.isdisjoint(link for pattern in line.patterns for link in pairwise(pattern))
            require(not on_track, f"line {name} runs where only trains, trams or ferries do")
            is_known = limits.known_patterns.issuperset(line.patterns)
            require(town.is_balanced(line) or is_known, f"the buses of line {name} do not get back to its start")
    stranded = limits.newly_stranded(lines)
    require(not stranded, f"{stranded:g} more buses an hour than today end where none leaves")


def _require_stops(limits: Limits, lines: Sequence[BusLine]) -> None:
    town = limits.town
    served = set().union(*(line.stops for line in lines))
    for name, stops in limits.required:
        require(not served.isdisjoint(stops), f"no line serves {name}, which is one of problem.required_stops")
    lost = [town.zones.label(zone) for zone in limits.covered if served.isdisjoint(town.access[zone])]
    zones = some_stops(lost).replace("stop", "zone", 1)
    require(not lost, f"it leaves {zones} without a stop. problem.keep_zones=false allows that")


def _line_faults(limits: Limits, lines: Sequence[BusLine], names: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each broken limit on a new line, after the name of its setting."""
    allowed = limits.settings.allowed_frequencies
    given = {named.line for named in (*limits.town.today, *limits.town.candidates)}
    for line, name in zip(lines, names, strict=True):
        if line in given:
            continue
        if not limits.town.is_balanced(line):
            yield "headways", f"line {name} is neither one of today's nor a circuit with one headway"
        elif not any(math.isclose(line.frequencies[0], frequency, rel_tol=1e-6) for frequency in allowed):
            yield "headways", f"line {name} runs every {60 / line.frequencies[0]:.3g} min, none of problem.headways"
        for setting, fault in limits.shape_faults(line.patterns):
            yield setting, f"line {name} {fault}"


def _plan_faults(limits: Limits, lines: Sequence[BusLine]) -> Iterator[tuple[str, str]]:
    town = limits.town
    settings = limits.settings
    hours = [town.bus_hours(line) for line in lines]
    if sum(hours) > limits.bus_hours * (1 + 2 * SLACK):
        yield "bus_hours", f"it has {sum(hours):.4g} buses in motion, and problem.bus_hours is {limits.bus_hours:.4g}"
    if (buses := sum(map(buses_for, hours))) > limits.fleet:
        yield "fleet", f"it needs {buses} buses, and problem.fleet is {limits.fleet:g}"
    if not settings.lines[0] <= len(lines) <= settings.lines[1]:
        raise InvalidSolutionError(f"it has {len(lines)} lines, and problem.lines is {list(settings.lines)}")
    if settings.changes is not None and (changes := count_changes(town, lines)) > settings.changes:
        yield "changes", f"it makes {changes} changes, and problem.changes is {settings.changes}"
    for named in limits.fixed:
        if not any(limits.keeps(line, named) for line in lines):
            if named in limits.outside:
                yield "keep_outside", f"it changes line {named.name}, which leaves the zones (problem.keep_outside)"
            else:
                raise InvalidSolutionError(f"the fixed line {named.name} is missing or changed")
