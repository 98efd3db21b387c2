"""Operators on the sets of lines of `BusNetwork`. They keep each line a legal path, and the set covering."""

from .annealing import Annealer
from .variation import LineCrossover, LineMutation, LineSampling, completed

__all__ = ["Annealer", "LineCrossover", "LineMutation", "LineSampling", "completed"]
