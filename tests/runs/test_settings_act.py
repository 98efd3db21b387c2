"""Whatever is set for an algorithm takes effect, or is named."""

import json
import sys
from collections import Counter
from pathlib import Path

import pytest
import yaml

from evotransit.algorithms.budget import Budget
from evotransit.algorithms.solve import solve
from evotransit.analysis.records import RunRecord
from evotransit.operators.protocol import RATES, SLOTS
from evotransit.problems.errors import InputError, InputWarning
from evotransit.runs import run
from evotransit.runs.config.composer import Composer
from evotransit.runs.config.run_config import RunConfig
from evotransit.runs.config.targets import target
from tests.conftest import ROOT

COMPOSER = Composer()
SMALL = {
    "pareto_routes": {},
    "route_guidance": {"instance": "paper_grid", "grid_size": 6, "time_weight": 0.5},
    "bus_network": {"lines": 3},
    "ride_pooling": {"instance": "random_city", "city_riders": 12, "city_junctions": 40},
    "city_tour": {},
}
LONGER = {
    ("bus_network", "memetic"): (
        3000,
        {"algorithm.effort": 0.001, "problem.instance": "random_city", "problem.city_stops": 15},
    ),
    ("ride_pooling", "memetic"): (6000, {"algorithm.steps_per_rider": 5, "problem.city_riders": 30}),
    ("ride_pooling", "paper"): (400, {"problem.city_riders": 30}),
    ("city_tour", "memetic"): (8000, {}),
}
"""The evaluations and settings with which an algorithm comes to its second generation."""


def configured(problem, algorithm, overrides=()):
    settings = {f"problem.{name}": value for name, value in SMALL[problem].items()}
    return RunConfig.of(COMPOSER.compose({"problem": problem, "algorithm": algorithm} | settings | dict(overrides)))


class Watched:
    """Operators that note which of them, and which rates, are read."""

    def __init__(self, operators):
        self._operators = operators
        self.read = set()

    def __getattr__(self, name):
        self.read.add(name)
        return getattr(self._operators, name)


@pytest.mark.parametrize("algorithm", COMPOSER.options("algorithm"))
@pytest.mark.parametrize("problem", SMALL)
def test_every_operator_and_rate_is_used_or_warned_about(problem, algorithm):
    evaluations, overrides = LONGER.get((problem, algorithm), (400, {}))
    config = configured(problem, algorithm, overrides)
    watched = Watched(config.operators)
    loaded = config.problem.load()
    solve(loaded, config.algorithm, watched, Budget(evaluations=evaluations))
    if "front" in type(config.algorithm).model_fields:
        solve(loaded, config.algorithm.model_copy(update={"front": True}), watched, Budget(evaluations=evaluations))
    assert watched.read == set(config.algorithm.reads) == set(config.resolved["operators"])

    own = COMPOSER.compose({"problem": problem})["problem"]["operators"]
    for key in (*SLOTS, *RATES):
        stated = {f"operators.{key}": 0.25} if key in RATES else {f"operators.{key}._target_": own[key]["_target_"]}
        ignored = configured(problem, algorithm, overrides | stated).ignored
        assert [f"operators.{key}." in text for text in ignored] == ([] if key in watched.read else [True])


@pytest.mark.parametrize("rate", [0.01, 0.3, 0.9])
@pytest.mark.parametrize("algorithm", ["ga", "nsga2", "deap_ga"])
def test_counted_calls_match_the_rates(outside, algorithm, rate):
    rates = {"operators.mutation_rate": rate, "operators.crossover_rate": 1 - rate}
    config = RunConfig.of(Composer(outside).compose({"problem": "depots", "algorithm": algorithm} | rates))
    calls = Counter()

    def counted(name):
        return lambda *arguments: calls.update([name]) or getattr(config.operators, name)(*arguments)

    operators = config.operators.model_copy(update={name: counted(name) for name in ("crossover", "mutation")})
    children = 4800
    usage = solve(config.problem.load(), config.algorithm, operators, Budget(evaluations=50 + children)).usage
    three_sigma = 3 * (rate * (1 - rate) / (children / 2)) ** 0.5
    assert calls["mutation"] / children == pytest.approx(rate, abs=three_sigma)
    assert 2 * calls["crossover"] / children == pytest.approx(1 - rate, abs=three_sigma)
    assert usage["rates"]["mutation_rate"] == pytest.approx(calls["mutation"] / children)
    assert usage["rates"]["crossover_rate"] == pytest.approx(2 * calls["crossover"] / children)
    assert usage["generations"] == (100 if algorithm == "deap_ga" else 96)
    assert {name: usage["operators"][name]["calls"] for name in calls} == calls


def test_distinct_children_raise_the_rate_and_the_run_says_by_how_much(outside):
    overrides = {"operators.mutation_rate": 0.05, "operators.crossover_rate": 0, "algorithm.distinct": True}
    result = run("depots", algorithm="ga", evaluations=300, tracking="off", overrides=overrides, config_dir=outside)
    assert result.record.usage["rates"]["mutation_rate"] == 1


def test_a_mutation_counts_as_improving_exactly_when_it_lowers_the_cost(outside):
    config = RunConfig.of(Composer(outside).compose({"problem": "depots", "algorithm": "annealing"}))
    problem = config.problem.load()
    gains = []

    def mutation(problem, genome, rng):
        mutant = config.operators.mutation(problem, genome, rng)
        before, after = problem.score([genome, mutant]).cost
        gains.append(after < before)
        return mutant

    operators = config.operators.model_copy(update={"mutation": mutation})
    usage = solve(problem, config.algorithm, operators, Budget(evaluations=301)).usage
    assert usage["operators"]["mutation"] == {"calls": 300, "scored": 300, "improved": sum(gains)}
    assert 0 < sum(gains) < 300


def test_random_runs_once_under_a_sweep_of_what_it_does_not_read(depots):
    line = "run -m algorithm=ga,random algorithm.pop_size=10,20 operators.mutation_rate=0.1,0.9 budget.evaluations=50"
    ended = depots(f"{line} tracking=off")
    assert "5 done" in ended.out
    assert ended.err.count("algorithm=random does not read algorithm.pop_size") == 1
    (folder,) = Path().glob("results/default/depots-random-*/seed-0")
    config = RunRecord.read(folder / "run.json").config
    assert ("pop_size" in config["algorithm"], list(config["operators"])) == (False, ["sampling"])
    assert len(json.loads((folder / "solution.json").read_bytes())["ignored"]) == 2
    assert depots(f"{line} tracking=off strict=true").code == 2


def test_checked_comes_with_the_count_of_what_was_ignored_and_strict_refuses(depots):
    line = "run algorithm=random threads=2 budget.evaluations=50 tracking=off pictures=false"
    assert "Checked, with 1 warning of ignored input." in depots(line).out
    strict = depots(f"{line} strict=true out=never")
    assert (strict.code, "threads" in strict.err, Path("never").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("problem", "settings", "is_named"),
    [
        ("route_guidance", {"instance": "paper_closure"}, True),
        ("route_guidance", {"instance": "paper_example"}, False),
        ("ride_pooling", SMALL["ride_pooling"] | {"dispatch": "rolling"}, True),
        ("ride_pooling", SMALL["ride_pooling"], False),
    ],
)
@pytest.mark.filterwarnings("ignore:algorithm.front")
def test_a_front_that_was_asked_for_is_given_or_named(problem, settings, is_named):
    result = run(problem, settings, evaluations=300, tracking="off", overrides={"algorithm.front": True})
    assert (bool(result.front), "algorithm.front=true" in " ".join(result.ignored)) == (not is_named, is_named)


def test_a_setting_of_another_operator_is_named_and_a_misspelt_one_is_refused():
    chosen = {"operators/selection": "roulette", "operators.selection.size": 3}
    assert configured("city_tour", "ga", chosen).ignored == (
        "The selection Roulette does not read operators.selection.size.",
    )
    with pytest.raises(InputError, match="Did you mean 'pop_size'"):
        configured("city_tour", "ga", {"algorithm.popsize": 3})


def test_an_operator_that_a_short_run_never_reached_is_named():
    overrides = {"operators/crossover": "lines_alternate"}
    with pytest.warns(InputWarning, match="never came to use operators.crossover"):
        assert run("bus_network", evaluations=20, tracking="off", overrides=overrides).ignored


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"operators/mutation": "tour_swap"}, "works on CityTour and not on bus_network"),
        ({"operators/crossover": "path_junction"}, "works on PathProblem"),
        ({"operators.mutation._target_": "evotransit.operators.lines.LineCrossover"}, "should be a mutation"),
        ({"operators.crossover._target_": "evotransit.operators.selection.Roulette"}, "should be a crossover"),
        ({"operators.selection._target_": "evotransit.operators.lines.LineCrossover"}, "should be a selection"),
        ({"operators.mutation._target_": "pymoo.operators.mutation.pm.PM"}, "vectors of numbers"),
        ({"operators.mutation._target_": "os.mkdir", "operators.mutation.path": "made"}, "should be a mutation"),
        ({"algorithm._target_": "os.makedirs", "algorithm.name": "made"}, "should be a subclass"),
        ({"algorithm._target_": "evotransit.algorithms.city_tour.ExactTour"}, "works on CityTour"),
        ({"algorithm._target_": "pymoo.algorithms.soo.nonconvex.de.DE"}, "vectors of numbers"),
        ({"problem._target_": "pathlib.Path"}, "subclass of TransportProblem"),
    ],
)
def test_a_part_of_the_wrong_kind_is_refused_before_it_is_called(overrides, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        configured("bus_network", "ga", overrides)
    assert list(tmp_path.iterdir()) == []


FILES = sorted({*ROOT.glob("configs/algorithm/**/*.yaml"), *ROOT.glob("configs/operators/*/*.yaml")})


@pytest.mark.parametrize("file", FILES, ids=lambda file: "/".join(file.parts[-2:]))
def test_a_config_file_lists_the_hyperparameters_of_its_class_with_their_defaults(file):
    node = yaml.safe_load(file.read_text(encoding="utf-8"))
    listed = {key: value for key, value in node.items() if key not in ("_target_", "defaults", "operators")}
    if file.parent.name == "algorithm" and list(file.parent.glob(f"for/*/{file.name}")):
        assert listed == {}  # they would be merged into each problem's own
        return
    defaults = {name: field.default for name, field in target(node, "").model_fields.items()}
    is_stock_engine_for_a_paper = file.stem == "paper" and "pymoo_engines" in node["_target_"]
    assert listed.keys() == defaults.keys()
    assert listed == defaults or is_stock_engine_for_a_paper


def test_resuming_notices_a_change_in_a_module_that_a_plug_in_imports(depots, tmp_path, monkeypatch):
    (tmp_path / "my_moves").mkdir()
    (tmp_path / "my_moves" / "__init__.py").write_text("")
    (tmp_path / "my_moves" / "shift.py").write_text(
        "def shift(problem, genome, rng):\n    from . import keep\n    return keep.same(genome)\n"
    )
    (tmp_path / "my_moves" / "keep.py").write_text("from my_helpers import same\n")
    (tmp_path / "my_helpers.py").write_text("def same(genome):\n    return genome\n")
    monkeypatch.syspath_prepend(tmp_path)
    line = "run -m algorithm=ga operators.mutation._target_=my_moves.shift.shift budget.evaluations=80 tracking=off"
    try:
        assert "1 done" in depots(line).out
        assert "1 finished before" in depots(line).out
        (tmp_path / "my_helpers.py").write_text("def same(genome):\n    return tuple(genome)\n")
        assert "1 done" in depots(line).out
    finally:
        for name in [name for name in sys.modules if name.startswith(("my_moves", "my_helpers"))]:
            del sys.modules[name]


def test_30_and_30_point_0_are_one_setting_and_one_instance(command):
    line = "run -m problem=city_tour algorithm=greedy tracking=off"
    assert "1 done" in command(line).out
    assert command(f"{line} problem.transfer_min=30,30.0").out.count("1 finished before") == 1
    (path,) = Path().glob("results/default/*/seed-0/run.json")
    record = RunRecord.read(path)
    path.write_text(path.read_text().replace('"transfer_min": 30.0', '"transfer_min": 30'))
    as_the_first_release_stored_it = RunRecord.read(path)
    assert (record.case, record.configuration) == (
        as_the_first_release_stored_it.case,
        as_the_first_release_stored_it.configuration,
    )
