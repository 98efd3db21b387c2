"""The map of a trip: its routes, and the incidents on and near them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Floats
from ..paths import read_route, route_map
from ..presentation import MapView, Marker, Track
from ..protocol import Solution
from .check import Checker

_MOST_NAMED_JUNCTIONS, _MOST_NAMED_INCIDENTS = 30, 6


def front_map(checker: Checker, routes: Sequence[Solution], chosen: int) -> MapView | None:
    """The routes as alternatives, numbered as in the table of the front."""
    if checker.network.xy is None:
        return None
    tracks = [_track(checker, f"Route {number + 1}", route, number == chosen) for number, route in enumerate(routes)]
    return replace(_view(checker, tracks, routes), trade_offs=("minutes", "fuel_l"))


def drive_map(checker: Checker, trips: Mapping[str, Solution], replans: Sequence[Mapping[str, Any]]) -> MapView | None:
    """The route driven, with each plan that was given up and the best in hindsight where those differ from it."""
    network, driven = checker.network, trips["driven"]
    if network.xy is None:
        return None
    changes = [replan for replan in replans if replan["changed"]]
    others = {"First plan": trips["no re-planning"], **{f"Plan of {plan['time']}": dict(plan) for plan in changes}}
    others["Hindsight"] = trips["hindsight"]
    others = {name: plan for name, plan in others.items() if plan["links"] != driven["links"][-len(plan["links"]) :]}
    tracks = [_track(checker, "Driven", driven, True)]
    tracks += [replace(_track(checker, name, plan, False), dashed=True) for name, plan in others.items()]
    view = _view(checker, tracks, [driven, *others.values()])
    turns = [
        Marker(f"Re-plan {plan['time']}", _spot(checker, network.node_index[plan["junction"]])) for plan in changes
    ]
    return replace(view, style="together", markers=[*view.markers, *turns])


def _track(checker: Checker, label: str, solution: Solution, emphasised: bool) -> Track:
    points = checker.network.course(read_route(checker.network, solution))
    return Track(label, points, solution.get("objectives", {}), emphasised)


def _view(checker: Checker, tracks: Sequence[Track], routes: Sequence[Solution]) -> MapView:
    network = checker.network
    view = route_map(network, checker.origin, checker.destination, tracks)
    used = {link for route in routes for link in read_route(network, route)}
    markers = [*view.markers, *_incident_markers(checker, used, np.vstack([track.points for track in tracks]))]
    if len(network.node_ids) <= _MOST_NAMED_JUNCTIONS:
        between = sorted(set(range(len(network.node_ids))) - {checker.origin, checker.destination})
        markers += [Marker(network.node_ids[junction], _spot(checker, junction)) for junction in between]
    return replace(view, markers=markers)


def _incident_markers(checker: Checker, used: set[int], points: Floats) -> Iterator[Marker]:
    """Incidents on a route are alerts. Others within the routes' extent are minor."""
    current = [incident for incident in checker.traffic.incidents if incident.end > checker.depart]
    low, high = points.min(axis=0), points.max(axis=0)
    for incident in current:
        course = checker.network.course([incident.link])
        x, y = middle = (course[(len(course) - 1) // 2] + course[len(course) // 2]) / 2
        if incident.link in used or ((low <= middle) & (middle <= high)).all():
            kind: Any = "alert" if incident.link in used or len(current) <= _MOST_NAMED_INCIDENTS else "minor"
            yield Marker(incident.told(checker.network), (float(x), float(y)), kind)


def _spot(checker: Checker, junction: int) -> tuple[float, float]:
    assert checker.network.xy is not None
    x, y = checker.network.xy[junction].tolist()
    return x, y
