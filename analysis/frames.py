"""An experiment's runs as pandas frames."""

from functools import cached_property

import pandas as pd

from .comparison import Comparison
from .records import flattened
from .verdicts import pairs_of, rankings


class Frames:
    """Every frame has the columns ``instance`` and, where it applies, ``method``: the labels that the report uses."""

    def __init__(self, comparison: Comparison) -> None:
        self._cases = comparison.cases

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row per run: its value, measures, cost in time, ``objectives.*`` and settings."""
        return pd.DataFrame(
            {"instance": case.label, "method": method.label, "seed": record.seed, "goal": record.goal}
            | {"value": record.value, "proven_optimal": record.proven_optimal, "evaluations": record.evaluations}
            | case.measures[run.folder]
            | {f"{stage}_seconds": seconds for stage, seconds in record.seconds.items()}
            | {f"objectives.{name}": value for name, value in record.objectives.items()}
            | flattened(record.config)
            | {"data": record.data_label, "folder": str(run.folder)}
            for case in self._cases
            for method in case.methods
            for run in method.runs
            for record in [run.record]
        )

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row per method and instance, over its seeds."""
        return pd.DataFrame(
            {"instance": case.label, "method": method.label, "goal": case.first.goal}
            | {"reference": case.target[0], "reference_is": case.target[1], "data": case.first.data_label}
            | case.figures(method)
            for case in self._cases
            for method in case.methods
        )

    @cached_property
    def tests(self) -> pd.DataFrame:
        """A row per pair of methods on an instance."""
        columns = ["instance", "first", "second", "p", "p_holm", "a12", "effect", "winner"]
        rows = [
            [case.label, *(getattr(pair, name) for name in columns[1:])]
            for case in self._cases
            for pair in pairs_of(case)
        ]
        return pd.DataFrame(rows, columns=columns)

    @cached_property
    def ranks(self) -> pd.DataFrame:
        """Friedman's mean ranks, for each problem with several instances and across problems."""
        rows = [
            [group, method, rank, ranking.instances, ranking.p, ranking.critical_difference]
            for group, ranking in rankings(self._cases).items()
            for method, rank in ranking.ranks.items()
        ]
        return pd.DataFrame(rows, columns=["group", "method", "mean_rank", "instances", "p", "critical_difference"])

    @cached_property
    def history(self) -> pd.DataFrame:
        """A row per improvement of a run's goal."""
        rows = [
            [case.label, method.label, run.record.seed, *step]
            for case in self._cases
            for method in case.methods
            for run in method.runs
            for step in run.record.history
        ]
        return pd.DataFrame(rows, columns=["instance", "method", "seed", "evaluations", "seconds", "value"])

    @cached_property
    def fronts(self) -> pd.DataFrame:
        """A row per member of a run's front."""
        return pd.DataFrame(
            {"instance": case.label, "method": method.label, "seed": run.record.seed}
            | dict(zip(run.record.axes, member, strict=True))
            for case in self._cases
            for method in case.methods
            for run in method.runs
            for member in run.record.front
        )
