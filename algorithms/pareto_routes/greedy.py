"""The constructive baseline."""

from ...problems.pareto_routes import ParetoRoutes
from ...problems.paths import Route
from ..search import Search
from .base import RouteAlgorithm


class ShortestRoutes(RouteAlgorithm):
    """The shortest route for each objective alone: what a route planner with a choice of profiles offers."""

    def search_routes(self, search: Search[Route], problem: ParetoRoutes) -> None:
        """The routes that every algorithm here starts from are the whole answer."""
