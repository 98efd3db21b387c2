"""What the algorithms of this problem share."""

from ...problems.bus_network import BusNetwork, Plan
from ..search import Search

_SLICE_WORK = 4_000_000


def bus_problem(search: Search[Plan]) -> BusNetwork:
    if not isinstance(search.problem, BusNetwork):
        raise TypeError(f"This algorithm solves BusNetwork, not {type(search.problem).__name__}.")
    return search.problem


def slice_size(problem: BusNetwork, calls: int) -> int:
    """How many plans with so many ``calls`` at stops take about a hundredth of a second, judged without a clock."""
    stops = len(problem.city.ids)
    if problem.settings.model == "utrp":
        return max(_SLICE_WORK // ((calls + 200) * (1 + stops // 64)), 1)
    return max(_SLICE_WORK // (stops * stops * (calls + 30)), 1)


def is_at_bound(search: Search[Plan], bound: float) -> bool:
    """Whether the best plan is feasible, and its goal as low as ``bound``."""
    best, problem = search.archive.best, bus_problem(search)
    if best is None or search.archive.violation > 0 or search.archive.cost > bound * 1.001 + 1:
        return False
    return float(problem.score([best]).vector[0] @ problem.weights) <= bound * (1 + 1e-12)
