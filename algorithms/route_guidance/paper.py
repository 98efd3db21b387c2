"""The hybrid genetic algorithm of Eydi (2010)."""

from collections.abc import Sequence

import numpy as np
from deap import algorithms
from pydantic import Field, PositiveInt

from ...problems.arrays import Floats
from ...problems.paths import Route
from ..deap_engine import Individual, toolbox_for
from ..generational import Generational
from ..search import Search
from .base import guidance


class PaperGA(Generational):
    """The paper's GA: Boltzmann selection on a fitness scaled by the population, and the best of all survive."""

    pop_size: int = Field(4, ge=2)
    """Members of the population, and children in each generation."""
    generations: PositiveInt | None = 20
    """Stop after this many, if the budget lasts. The temperature falls over them."""

    def run(self, search: Search[Route]) -> None:
        rates, time_weight = search.operators, guidance(search.problem).settings.time_weight
        with toolbox_for(search) as toolbox:
            population = toolbox.population(self.pop_size)
            vectors = _scored(search, population)
            for generation in self.rounds():
                progress = generation / self.generations if self.generations else search.progress
                chosen = rates.selection(-scaled_fitness(vectors, time_weight), self.pop_size, search.rng, progress)
                parents = [population[index] for index in chosen]
                children = algorithms.varAnd(parents, toolbox, rates.crossover_rate, rates.mutation_rate)
                population, vectors = population + children, np.vstack([vectors, _scored(search, children)])
                fittest = np.argsort(-scaled_fitness(vectors, time_weight), kind="stable")[: self.pop_size]
                population, vectors = [population[index] for index in fittest], vectors[fittest]
                search.population = [member.genome for member in population]


def scaled_fitness(vectors: Floats, time_weight: float) -> Floats:
    """The paper's equation 9: the weighted sum of minutes and fuel, each scaled from 0 for the worst row to 1."""
    spread = np.ptp(vectors, axis=0)
    scaled = np.divide(vectors.max(axis=0) - vectors, spread, out=np.ones_like(vectors), where=spread > 0)
    return scaled @ np.array([time_weight, 1 - time_weight])


def _scored(search: Search[Route], members: Sequence[Individual]) -> Floats:
    return search.evaluate([member.genome for member in members]).vector
