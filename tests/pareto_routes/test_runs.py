"""Whole runs through the configs, judged by the independent checker that comes with the public data."""

import json
import subprocess
import sys

import pytest

from evotransit.runs import run

ALGORITHMS = [
    "memetic",
    "paper",
    "exact",
    "greedy",
    "ga",
    "deap_ga",
    "nsga2",
    "nsga3",
    "sms_emoa",
    "random",
    "annealing",
]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    "model", [{"max_detour": "inf"}, {"objectives": "paper", "simple_path": "true"}], ids=["additive", "paper"]
)
def test_the_independent_checker_passes_every_algorithm(data, tmp_path, algorithm, model):
    folder, settings = data / "samples" / "pareto_routes", {"origin": "1", "destination": "49", **model}
    result = run(
        "pareto_routes", {"instance": folder, **settings}, algorithm=algorithm, evaluations=250, tracking="off"
    )
    (written := tmp_path / "solution.json").write_text(json.dumps(result.solution, allow_nan=False))
    pairs = [f"{name}={value}" for name, value in settings.items()]
    command = [sys.executable, "-B", data.parent / "check", "pareto_routes", folder, written, *pairs]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    assert verdict.stdout.startswith("valid"), verdict.stderr
    assert len(result.front) > 1
    assert result.best in result.front
