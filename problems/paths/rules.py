"""Routes in users' ids, and the rules of a legal route in plain Python that shares no code with the kernels."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from ..errors import require
from ..roads.network import Network


def name_route(network: Network, route: Sequence[int]) -> dict[str, list[str]]:
    """A route as a solution gives it: its ``nodes`` and ``links``."""
    nodes = [network.tail[route[0]], *network.head[list(route)]]
    return {"nodes": [network.node_ids[node] for node in nodes], "links": [network.link_ids[link] for link in route]}


def read_route(network: Network, solution: Any) -> list[int]:
    """The links of anyone's solution. Where it has only ``nodes``, the shortest of parallel links is taken."""
    require(
        isinstance(solution, Mapping) and ("nodes" in solution or "links" in solution),
        'A route must list its junctions, as in {"nodes": ["1", "2", "3"]}.',
    )
    nodes = _look_up(solution, "nodes", network.node_index) if "nodes" in solution else None
    if nodes is None or solution.get("links") is not None:
        route = _look_up(solution, "links", network.link_index)
        passed = [network.tail[route[0]], *(network.head[link] for link in route)]
        require(nodes is None or nodes == passed, "The route's nodes are not the junctions along its links.")
        return route
    require(len(nodes) > 1, "A route must have at least two nodes.")
    route = []
    for tail, head in pairwise(nodes):
        parallel = network.links_between.get((tail, head), [])
        require(parallel, f"No link leads from {network.node_ids[tail]} to {network.node_ids[head]}.")
        route.append(min(parallel, key=lambda link: network.columns["length_m"][link]))
    return route


def check_route(network: Network, route: Sequence[int], origin: int, destination: int, simple_path: bool) -> None:
    """Raise `InvalidSolutionError` unless ``route`` is a legal route from ``origin`` to ``destination``."""
    ids = network.node_ids
    nodes = [int(network.tail[route[0]]), *(int(network.head[link]) for link in route)]
    require(nodes[0] == origin, f"The route starts at {ids[nodes[0]]}, not at the origin {ids[origin]}.")
    require(nodes[-1] == destination, f"The route ends at {ids[nodes[-1]]}, not at the destination {ids[destination]}.")
    for link, at, after in zip(route, nodes, nodes[1:], strict=False):
        require(network.tail[link] == at, f"Link {network.link_ids[link]} does not leave junction {ids[at]}.")
        require(not network.barrier[after], f"The route enters the barrier {ids[after]}.")
    for before, at, after in zip(nodes, nodes[1:], nodes[2:], strict=False):
        require(before != after, f"The route turns straight back at {ids[at]}.")
        require(not network.zone[at], f"The route passes through the zone {ids[at]}.")
    link, uses = Counter(route).most_common(1)[0]
    require(uses == 1, f"The route uses link {network.link_ids[link]} twice.")
    node, visits = Counter(nodes).most_common(1)[0]
    require(visits == 1 or not simple_path, f"The route passes {ids[node]} twice, which simple_path forbids.")
    place = {link: step for step, link in enumerate(route)}
    for ban in network.bans:
        if (start := place.get(ban[0])) is not None:
            move = " > ".join(ids[node] for node in nodes[start : start + len(ban) + 1])
            require(tuple(route[start : start + len(ban)]) != tuple(ban), f"The route makes the banned move {move}.")


def _look_up(solution: Mapping[str, Any], field: str, index: Mapping[str, int]) -> list[int]:
    names = solution[field]
    require(isinstance(names, list | tuple) and names, f"A route's {field} must be a list of ids, not {names!r}.")
    for name in names:
        require(str(name) in index, f"The route's {field} include {name!r}, which is not in the network.")
    return [index[str(name)] for name in names]
