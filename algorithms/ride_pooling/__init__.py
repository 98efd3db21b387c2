"""The methods special to ``ride_pooling``."""

from .exact import ExactPooling
from .greedy import CheapestInsertion
from .memetic import PoolingMemetic
from .paper import PaperGA

__all__ = ["CheapestInsertion", "ExactPooling", "PaperGA", "PoolingMemetic"]
