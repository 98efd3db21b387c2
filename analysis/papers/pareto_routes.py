"""Matkan, Mirbagheri, Tanasan and Akbari (2017) beside our runs."""

from collections.abc import Iterator, Mapping
from statistics import fmean

from ..comparison import Case, Method, Run
from . import Finding, PartRuns


def table(parts: Mapping[str, PartRuns]) -> Iterator[Finding]:
    for case, method in parts["shortest"].methods():
        paper = "several, of 8 links each" if method.label == "paper" else ""
        yield Finding(f"Shortest routes found by {method.label}", paper, _found(case, method))
    for case, method in parts["four objectives"].methods():
        paper = "a front, not compared with the true one" if method.label == "paper" else ""
        share = case.figures(method)["hypervolume_mean"] / case.full_hypervolume
        yield Finding(
            f"Four objectives: routes on the true front, by {method.label}",
            paper,
            _found(case, method),
            f"{share:.1%} of its hypervolume",
        )


def _found(case: Case, method: Method) -> str:
    """How many of the proven front's routes the method's runs have, on average."""
    proven = [run for other in case.methods for run in other.runs if run.record.proven_optimal]
    if not proven:
        return f"{fmean(len(run.record.front) for run in method.runs):.1f}, with no proven front to compare"
    truth = _routes(proven[0])
    return f"{fmean(len(_routes(run) & truth) for run in method.runs):.1f} of {len(truth)}"


def _routes(run: Run) -> set[tuple[str, ...]]:
    return {tuple(member["links"]) for member in run.solution()["front"]}
