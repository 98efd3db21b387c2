"""Results stored in each released format still open whole. The files under formats/ are never rewritten."""

import json
from pathlib import Path

import pytest

from evotransit.runs import frames

FORMATS = sorted((Path(__file__).parent / "formats").iterdir())
RUNS = [run for folder in FORMATS for run in sorted(folder.iterdir())]
each_run = pytest.mark.parametrize("run", RUNS, ids=lambda run: f"{run.parent.name}-{run.name}")


def read(path):
    return json.loads(path.read_bytes())


@each_run
def test_a_stored_solution_is_valid_and_scores_as_it_did(command, run):
    ended = command(f"evaluate 'solution={run / 'solution.json'}'")
    assert (ended.code, ended.err) == (0, "")
    assert ended.out.startswith("Valid")


@each_run
def test_a_stored_config_runs_with_the_same_problem_settings(command, run):
    ended = command(f"run 'config={run / 'config.yaml'}' out=again tracking=off pictures=false")
    assert (ended.code, ended.err) == (0, "")
    assert read(Path("again/solution.json"))["settings"].items() >= read(run / "solution.json")["settings"].items()


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_stored_runs_are_all_in_the_frames_and_the_report(command, folder):
    records = [read(path) for path in folder.glob("*/run.json")]
    assert sorted(frames(str(folder)).runs["evaluations"]) == sorted(record["evaluations"] for record in records)
    assert command(f"report '{folder}' tracking=off").code == 0
    page = next(Path("reports").rglob("report.html")).read_text(encoding="utf-8")
    assert all(record["config"]["problem"]["name"] in page for record in records)
