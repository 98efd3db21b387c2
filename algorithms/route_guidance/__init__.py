"""The methods special to ``route_guidance``."""

from .exact import ExactGuidance
from .greedy import StaticDijkstra
from .memetic import GuidanceMemetic
from .paper import PaperGA

__all__ = ["ExactGuidance", "GuidanceMemetic", "PaperGA", "StaticDijkstra"]
