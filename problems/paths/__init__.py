"""Routes between two junctions: the graph that search runs on, and the rules that a route must keep."""

from .graph import PathProblem, Route, TripGraph
from .places import route_map, trip_ends
from .rules import check_route, name_route, read_route

__all__ = ["PathProblem", "Route", "TripGraph", "check_route", "name_route", "read_route", "route_map", "trip_ends"]
