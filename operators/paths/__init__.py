"""Operators on routes, for any problem that has a `TripGraph` as its ``graph``."""

from .crossover import OnePointCrossover, SegmentCrossover
from .mutation import DetourMutation, RegrowMutation
from .sampling import GuidedSampling, RandomWalk

__all__ = ["DetourMutation", "GuidedSampling", "OnePointCrossover", "RandomWalk", "RegrowMutation", "SegmentCrossover"]
