"""The problem: loading, scoring, and the choice of the best route."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats
from ..built_ins import built_in_name
from ..errors import InputError
from ..paths import PathProblem, Route, TripGraph, locate_trip, name_route
from ..presentation import Presentation
from ..protocol import Outcome, Planner, Scores, Solution, TransportProblem
from ..roads import Network, in_force, name_assumed, write_network
from ..settings import name_unused
from ..tables import parse_clock
from .check import Checker
from .inputs.instances import BUILT_INS, open_instance
from .model.objectives import GOAL, Costs, columns_behind
from .outputs import present_routes
from .settings import RouteSettings


class ParetoRoutes(TransportProblem[Route], PathProblem):
    """The trade-off routes between two places on a road network.

    The scalar goal, ``weighted_cost``, is the weighted mean of the objectives, each scaled so that 0 is its best and
    1 its worst value among the `extremes`.

    Parameters
    ----------
    network
        The roads, with link lengths in metres. `load` reads them from ``settings.instance``.
    settings
        The trip's two ends, its objectives and its limits.

    Attributes
    ----------
    graph
        The legal routes of the trip.
    formula
        Turns a route's sums of the graph's costs into its objectives.
    extremes
        The cheapest route for each objective alone; for a mean, that with the least sum.

    Raises
    ------
    InputError
        If a setting does not fit the network.
    InfeasibleError
        If no legal route joins the two ends.
    """

    Settings = RouteSettings
    settings: RouteSettings
    built_ins = BUILT_INS
    seeks_front = True
    front_limit = 1000

    def __init__(self, network: Network, settings: RouteSettings) -> None:
        instance_hash = network.content_hash
        depart = None if settings.depart is None else parse_clock(settings.depart)
        network = in_force(settings.applied_to(network), settings.day, depart)
        self._trip = locate_trip(network, settings.origin, settings.destination)
        network, origin, destination, _ = self._trip
        costs = Costs(network, settings)
        names = [objective.name for objective in costs.objectives]
        name_assumed(network, columns_behind(names, network))
        if "turn_difficulty" not in names:
            name_unused(settings, ["turn_factors"], "turn_difficulty is not among the objectives")
        if not {"poor_m", "quality"} & {*names}:
            name_unused(settings, ["ahp_matrix"], "road quality is not among the objectives")
        notes = [*network.notes, *self._trip.notes]
        if network.xy is None and "turn_difficulty" in names:
            notes.append("The network has no coordinates, so every turn has difficulty 0.")
        super().__init__(settings, goal=GOAL, objectives=costs.objectives, instance_hash=instance_hash, notes=notes)
        self.keeps_ties = settings.keep_ties
        self._weights = _shares(settings.weights, names)
        self._checkers: dict[tuple[int, int], Checker] = {}
        self.formula = costs.formula
        self._graph = TripGraph(
            network,
            origin,
            destination,
            costs.of_links,
            turn_costs=costs.of_turns,
            max_detour=settings.max_detour,
            simple_path=settings.simple_path,
        )
        self.extremes = [self._extreme(column) for column in self.formula.column]
        payoff = self.formula.apply(self.graph.measure(self.extremes)[0])
        self._ideal = payoff.min(axis=0)
        spread = np.ptp(payoff, axis=0)
        self._slopes = self._weights / np.where(spread > 0, spread, np.maximum(np.abs(self._ideal), 1))

    @classmethod
    def load(cls, settings: RouteSettings) -> "ParetoRoutes":
        network, settings = open_instance(settings)
        problem = cls(network, settings)
        if built_in_name(settings.instance, BUILT_INS) is not None:
            problem.data_label = "synthetic data"
        return problem

    @property
    def graph(self) -> TripGraph:
        return self._graph

    def score(self, genomes: Sequence[Route]) -> Scores:
        sums, legal = self.graph.measure(genomes)
        vectors = self.formula.apply(sums)
        return Scores(self._cost(vectors), vectors, (~legal).astype(float))

    def cost_bound(self) -> float:
        """A lower bound on ``weighted_cost``: the cost of the ideal point, the best in every objective at once."""
        sums = self.graph.corridor.bound[:1]
        longest = np.column_stack([[self.graph.corridor.limit], sums[:, 1:]])
        return float(self._cost(np.minimum(self.formula.apply(sums), self.formula.apply(longest)))[0])

    def solve(self, plan: Planner) -> Outcome[Route]:
        """The best route is the member of the front with the least weighted sum after scaling over the front."""
        outcome = plan(self)
        outcome = replace(outcome, details={**outcome.details, **self._trip.snaps})
        if not outcome.front:
            return outcome
        vectors = self.score(outcome.front).vector
        spread = np.ptp(vectors, axis=0)
        scaled = (vectors - vectors.min(axis=0)) / np.where(spread > 0, spread, 1)
        return replace(outcome, best=outcome.front[int((scaled * self._weights).sum(axis=1).argmin())])

    def describe(self, genome: Route) -> Solution:
        scores = self.score([genome])
        signed = zip(self.objectives, scores.vector[0].tolist(), strict=True)
        values = {objective.name: objective.sign * value + 0.0 for objective, value in signed}
        return {**name_route(self.graph.network, genome), "objectives": {**values, GOAL.name: float(scores.cost[0])}}

    def check(self, solution: Solution) -> dict[str, float]:
        ends = self._trip.ends_of(solution)
        if ends not in self._checkers:
            self._checkers[ends] = Checker(self.graph.network, *ends, self.settings)
        values = self._checkers[ends].objectives(solution, [objective.name for objective in self.objectives])
        terms = zip(self.objectives, self._ideal.tolist(), self._slopes.tolist(), strict=True)
        cost = sum((objective.sign * values[objective.name] - ideal) * slope for objective, ideal, slope in terms)
        return {**values, GOAL.name: cost}

    def present(self, best: Solution, front: Sequence[Solution], details: Mapping[str, Any]) -> Presentation:
        return present_routes(self.graph, self.objectives, best, front, self.settings.shortlist)

    @classmethod
    def write_example(cls, folder: Path) -> dict[str, Any]:
        network, settings = open_instance(RouteSettings())
        write_network(network, folder)
        return {"origin": settings.origin, "destination": settings.destination}

    def _cost(self, vectors: Floats) -> Floats:
        return ((vectors - self._ideal) * self._slopes).sum(axis=1)

    def _extreme(self, column: int) -> Route:
        emphasis = np.full(len(self.graph.even_weights), 1e-9)  # the other columns only break ties
        emphasis[column] = 1
        return self.graph.cheapest(emphasis * self.graph.even_weights) or self.graph.shortest


def _shares(weights: Sequence[float] | None, names: Sequence[str]) -> Floats:
    given = np.ones(len(names)) if weights is None else np.array(weights, float)
    if len(given) != len(names) or not given.any():
        raise InputError(
            f"problem.weights is {given.tolist()}: it should have one number for each of {', '.join(names)}, not all 0."
        )
    return given / given.sum()
