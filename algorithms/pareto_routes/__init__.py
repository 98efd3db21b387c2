"""The methods special to ``pareto_routes``. The paper's is NSGA-II on its operators, and so only a config."""

from .exact import ExactFront
from .greedy import ShortestRoutes
from .memetic import RouteMemetic

__all__ = ["ExactFront", "RouteMemetic", "ShortestRoutes"]
