"""Operators on taxi plans, a row of stops per taxi, for `RidePooling`."""

from .crossover import RouteExchange
from .mutation import RelocateMutation
from .paper import RandomRows, RiderSwap, RowCrossover
from .sampling import InsertionSampling

__all__ = ["InsertionSampling", "RandomRows", "RelocateMutation", "RiderSwap", "RouteExchange", "RowCrossover"]
