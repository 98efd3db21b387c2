"""Routes with one piece replaced. A route whose piece has no legal substitute stays as it is."""

import numpy as np
from pydantic import Field

from ...problems.arrays import Ints
from ...problems.kernels import new_stream
from ...problems.paths import PathProblem, Route, TripGraph
from ...problems.paths.corridor import SINK
from ...problems.paths.shortest import cheapest_walk
from ...problems.settings import Settings
from .walks import random_walk


class RegrowMutation(Settings):
    """The papers' mutation: a blind walk between two random junctions of the route that avoids the rest of it."""

    def __call__(self, problem: PathProblem, route: Route, rng: np.random.Generator) -> Route:
        graph = problem.graph
        gap = _Gap(graph, route, *np.sort(rng.choice(len(route) + 1, 2, replace=False)))
        taken = np.zeros(len(graph.network.node_ids), np.bool_)
        taken[graph.junction[gap.kept_states]] = True
        taken[graph.destination] = gap.goal != SINK
        piece = random_walk(graph.corridor, gap.start, gap.goal, graph.junction, taken, gap.room, new_stream(rng))
        return gap.filled(piece) or route


class DetourMutation(Settings):
    """Close a random link of the route, and take the cheapest way round it under random weights."""

    tries: int = Field(3, ge=1)
    """How many links to close in turn, until one has a way round."""

    def __call__(self, problem: PathProblem, route: Route, rng: np.random.Generator) -> Route:
        graph, corridor = problem.graph, problem.graph.corridor
        for _ in range(self.tries):
            closed = int(rng.integers(len(route)))
            back, ahead = (len(route) + 1) ** rng.random(2)  # short detours are tried more often than long ones
            gap = _Gap(graph, route, max(closed + 1 - int(back), 0), min(closed + int(ahead), len(route)))
            taken = np.zeros(graph.key_count, np.bool_)
            taken[corridor.key[gap.kept_states]] = True
            blocked = taken[corridor.key] | (corridor.link == route[closed])
            blocked[gap.goal] = False
            piece = cheapest_walk(corridor, graph.random_weights(rng), gap.start, gap.goal, blocked, gap.room)
            if child := gap.filled(piece):
                return child
        return route


class _Gap:
    """A route without its links between junctions ``leave`` and ``rejoin``.

    A piece fills it if it leads from the state ``start`` to the state ``goal`` in at most ``room`` of length.
    """

    def __init__(self, graph: TripGraph, route: Route, leave: int, rejoin: int) -> None:
        corridor, moves = graph.corridor, graph.moves(route)
        self._graph, self._before, self._after = graph, moves[:leave], moves[rejoin + 1 :]
        self.start, self.goal = int(corridor.tail[moves[leave]]), int(corridor.head[moves[rejoin]])
        self.kept_states = np.append(corridor.tail[moves[: leave + 1]], corridor.head[moves[rejoin:]])
        self.room = float(corridor.limit - corridor.cost[self._before, 0].sum() - corridor.cost[self._after, 0].sum())

    def filled(self, piece: Ints) -> Route | None:
        route = self._graph.route(np.concatenate([self._before, piece, self._after]))
        return route if len(piece) and self._graph.allows(route) else None
