"""Choosing parents, with replacement, from costs of which less is better."""

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, PositiveFloat, PositiveInt

from ..problems.arrays import Floats
from ..problems.settings import Settings


class Tournament(Settings):
    """Each parent is the best of a few drawn at random."""

    size: PositiveInt = 2
    """How many are drawn."""

    def __call__(self, costs: Floats, count: int, rng: np.random.Generator, progress: float) -> NDArray[np.intp]:
        drawn = rng.integers(len(costs), size=(count, self.size))
        return drawn[np.arange(count), costs[drawn].argmin(axis=1)]


class Roulette(Settings):
    """A member's chance is in proportion to how much less it costs than the worst."""

    def __call__(self, costs: Floats, count: int, rng: np.random.Generator, progress: float) -> NDArray[np.intp]:
        return spin(fitness(costs), count, rng)


class Boltzmann(Settings):
    """A member is accepted with probability exp(-(f_max - f) / T), with f its fitness scaled to 0-1.

    The temperature falls as T = T0 (1 - alpha)^(1 + 100 progress), so that selection starts mild and ends strict
    (Eydi, 2010).
    """

    temperature: PositiveFloat = 5.0
    """T0."""
    cooling: float = Field(0.05, ge=0, lt=1)
    """alpha."""

    def __call__(self, costs: Floats, count: int, rng: np.random.Generator, progress: float) -> NDArray[np.intp]:
        temperature = max(self.temperature * (1 - self.cooling) ** (1 + 100 * progress), 1e-12)
        return spin(np.exp((fitness(costs) - 1) / temperature), count, rng)


def fitness(costs: Floats) -> Floats:
    """Costs scaled so that the best is 1 and the worst 0. Equal costs are all 1."""
    spread = np.ptp(costs)
    return (costs.max() - costs) / spread if spread > 0 else np.ones(len(costs))


def spin(weights: Floats, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """``count`` indices, each drawn in proportion to its weight."""
    wheel = np.cumsum(weights)
    return np.searchsorted(wheel, rng.random(count) * wheel[-1], side="right")
