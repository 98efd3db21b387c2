"""Whole runs: their files, and the verdict of the independent checker that comes with the public data."""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from evotransit.runs import run
from evotransit.runs.composer import Composer

from .support import write

TRIP = {"origin": "1", "destination": "64", "depart": "08:00"}
INCIDENTS = "from,to,start,end,speed_kmh 12,13,08:01,08:20,0 29,30,08:04,08:30,4 39,47,08:06,08:12,0 2,3,07:00,08:01,9"


def rows(name):
    with Path(name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_exact_gives_the_front_of_the_sample(data):
    folder = data / "samples" / "route_guidance"
    result = run("route_guidance", {"instance": folder, **TRIP}, algorithm="exact", tracking="off")
    known = json.loads((folder / "solution.json").read_bytes())
    assert result.proven_optimal
    for ours, theirs in zip([result.best, *result.front], [known["best"], *known["front"]], strict=True):
        assert ours["nodes"] == theirs["nodes"]
        assert {name: ours["objectives"][name] for name in theirs["objectives"]} == pytest.approx(theirs["objectives"])


@pytest.mark.parametrize("algorithm", Composer().options("algorithm"))
@pytest.mark.parametrize("drive", [False, True], ids=["plan", "drive"])
def test_the_independent_checker_passes_every_algorithm(data, tmp_path, algorithm, drive):
    for table in (data / "samples" / "route_guidance").glob("*.csv"):
        shutil.copyfile(table, tmp_path / table.name)
    folder = write(tmp_path, **({"incidents": INCIDENTS} if drive else {}))
    result = run("route_guidance", {"instance": folder, **TRIP}, algorithm=algorithm, evaluations=250, tracking="off")
    (written := tmp_path / "solution.json").write_text(json.dumps(result.solution, allow_nan=False))
    pairs = [f"{name}={value}" for name, value in TRIP.items()]
    command = [sys.executable, "-B", data.parent / "check", "route_guidance", folder, written, *pairs]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    assert verdict.stdout.startswith("valid"), verdict.stderr
    assert result.record.evaluations <= 250


def test_the_files_of_a_drive(command):
    ended = command("run problem=route_guidance problem.instance=paper_closure algorithm=exact tracking=off out=drive")
    assert "Re-planning saved 109.6 min." in ended.out
    assert [(row["junction"], row["arrive"], row["fuel_l"]) for row in rows("drive/junctions.csv")] == [
        ("1", "08:00:00", "0"),
        ("2", "08:04:12", "0.32"),
        ("5", "08:09:36", "0.686"),
        ("6", "08:13:48", "0.456"),
        ("11", "08:20:18", "0.624"),
    ]
    (replan,) = rows("drive/replans.csv")
    assert (replan["junction"], replan["incidents"]) == ("2", "3>6 closed 08:04-10:00")
    assert [row["arrive"] for row in rows("drive/comparison.csv")] == ["08:20:18", "10:09:54", "08:20:18"]
    features = json.loads(Path("drive/map.geojson").read_bytes())["features"]
    labels = {feature["properties"]["label"] for feature in features}
    assert labels >= {"Driven", "First plan", "3>6 closed 08:04-10:00", "Re-plan 08:04:12"}
    assert command("evaluate solution=drive/solution.json out=again").out.startswith("Valid")
