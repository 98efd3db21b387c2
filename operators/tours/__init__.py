"""Operators and local search on wish lists of cities, the genomes of `CityTour`."""

from .crossover import EdgeRecombination, HeadCrossover
from .mutation import EditMutation, SwapMutation
from .sampling import RandomOrder, RandomWishes

__all__ = ["EdgeRecombination", "EditMutation", "HeadCrossover", "RandomOrder", "RandomWishes", "SwapMutation"]
