"""The main connected part of a network."""

from functools import lru_cache
from typing import Any

import numpy as np

from ..arrays import Ints
from .moves import legal_moves
from .network import Network


@lru_cache(maxsize=4)
def main_junctions(network: Network) -> Ints:
    """The junctions of the main part, each of which has a legal route to every other.

    They lead into the largest strongly connected set of legal moves, and can be reached from it. That takes in the end
    of a cul-de-sac, where a route may start or stop though it cannot turn.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    moves = legal_moves(network)
    graph = csr_array((np.ones(len(moves.after)), moves.after, moves.first), shape=(len(moves.link),) * 2)
    core = _largest_component(graph)
    if len(core) < 2:
        return _main_without_cycles(network)
    reached = breadth_first_order(graph, core[0], return_predecessors=False)
    leading = breadth_first_order(graph.T, core[0], return_predecessors=False)
    starts = network.tail[leading[leading < len(network.tail)]]
    return np.intersect1d(network.head[moves.link[reached]], starts).astype(np.int32)


def _main_without_cycles(network: Network) -> Ints:
    """Where no car can drive in a circle: the largest part with two-way streets, or failing that every junction."""
    from scipy.sparse import csr_array

    is_open = ~network.barrier[network.tail] & ~network.barrier[network.head]
    ends = network.tail[is_open], network.head[is_open]
    part = _largest_component(csr_array((np.ones(is_open.sum()), ends), shape=(len(network.node_ids),) * 2))
    return part if len(part) > 1 else np.union1d(*ends).astype(np.int32)


def _largest_component(graph: Any) -> Ints:
    from scipy.sparse.csgraph import connected_components

    _, labels = connected_components(graph, connection="strong")
    return np.flatnonzero(labels == np.bincount(labels, minlength=1).argmax()).astype(np.int32)
