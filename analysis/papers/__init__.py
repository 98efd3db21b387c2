"""Each paper's figures beside ours.

A study's ``table`` names a function that takes a `PartRuns` for each part's name and yields `Finding`s. It reads only
the runs that it is given, and copes with fewer seeds or algorithms, since the command line may narrow a study.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..comparison import Case, Method


@dataclass(frozen=True)
class Finding:
    """A row of a study's table, as text."""

    measure: str
    paper: str
    ours: str
    note: str = ""


@dataclass(frozen=True)
class PartRuns:
    """The runs of one part of a study."""

    cases: Sequence[Case]
    infeasible: Sequence[Mapping[str, Any]] = ()
    """The overrides of each run that had no solution."""

    def methods(self, algorithm: str | None = None) -> Iterator[tuple[Case, Method]]:
        """Every method with its case, or those of one algorithm."""
        for case in self.cases:
            for method in case.methods:
                if algorithm in (None, method.runs[0].record.algorithm):
                    yield case, method
