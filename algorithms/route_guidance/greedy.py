"""The paper's baseline."""

from ...problems.paths import Route
from ..search import Algorithm, Search
from .base import guidance, offer_at_once


class StaticDijkstra(Algorithm):
    """The cheapest route if the speeds at departure lasted and no signal were red."""

    def run(self, search: Search[Route]) -> None:
        problem = guidance(search.problem)
        offer_at_once(search, problem.trip.static_route(problem.weights))
