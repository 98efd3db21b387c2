"""Small invented networks, each of which stands for a kind of input that is easily got wrong."""

from pathlib import Path

import pytest

from evotransit.problems.bus_network import BusNetwork
from evotransit.problems.errors import InputError, InputWarning, InvalidSolutionError
from evotransit.problems.protocol import Outcome
from tests.bus_network.support import city_of, problem_of, solve, write_files

CASES = Path(__file__).with_name("cases")


def solved(case, algorithm="exact", **settings):
    return solve({"instance": str(CASES / case), "lines": 1} | settings, algorithm, 500)


def test_seconds_in_a_header_are_converted():
    result = solved("seconds")
    assert result.presentation.tables["lines"][0]["one_way_min"] == 9
    assert result.ignored == []


def test_times_that_look_like_seconds_get_a_warning(tmp_path):
    instance = write_files(tmp_path, links="from,to,travel_time\nA,B,300\n", demand="from,to,demand\nA,B,1\n")
    with pytest.warns(InputWarning, match="300 minutes. If these are seconds, head them travel_time_s"):
        solve({"instance": instance, "lines": 1}, "greedy")


def test_a_proof_names_its_rule_for_frequencies():
    result = solved("frequency")
    assert result.best["objectives"]["total_cost"] == pytest.approx(5160)
    assert "only under the paper's rule for frequencies" in result.presentation.summary[-1]


def test_least_cost_frequencies_follow_the_square_root_rule():
    result = solved("frequency", frequencies="least_cost")
    assert result.best["lines"][0]["frequency"] == pytest.approx((30 * 160 / (12 * 20)) ** 0.5)
    assert result.best["objectives"]["total_cost"] <= 3747


def test_the_summary_gives_the_mean_trip_and_wait():
    summary = solved("frequency").presentation.summary
    assert "Mean trip 30.0 min for those served: 10.0 riding and 20.0 waiting." in summary


def test_a_fixed_line_keeps_its_frequency():
    result = solved("fixed_service", lines=2)
    assert result.best["lines"][0] == {"stops": ["A", "B"], "frequency": 6}
    slower = {"lines": [result.best["lines"][0] | {"frequency": 1.5}, result.best["lines"][1]]}
    with pytest.raises(InvalidSolutionError, match="the table of candidates gives it 6"):
        result.problem.check(slower)


def test_a_candidate_keeps_its_headway(tmp_path):
    tables = {"links": "from,to,travel_time\nA,B,3\n", "demand": "from,to,demand\nA,B,1\n"}
    instance = write_files(tmp_path, **tables, candidates="stops,headway\nB-A,60\n")
    assert solve({"instance": instance, "lines": 1}).best["lines"][0]["frequency"] == 1
    write_files(tmp_path, candidates="stops,headway,frequency\nB-A,60,4\n")
    with pytest.raises(InputError, match="a frequency of 4 means 15 minutes"):
        solve({"instance": instance, "lines": 1})


@pytest.mark.filterwarnings("ignore:Too few lines")
def test_an_ample_fleet_gets_no_warning(recwarn):
    assert solved("fleet_warning", fleet=1000).best["objectives"]["unserved"] == 5
    assert [warning for warning in recwarn if "fleet" in str(warning.message)] == []


def test_the_two_way_models_name_one_way_links():
    with pytest.warns(InputWarning, match="also on the 4 one-way links such as D to A. problem.model=agency"):
        summary = solved("one_way").presentation.summary
    assert summary[1].endswith("Market - School")


def test_links_that_may_be_one_way_are_named(tmp_path):
    links = "from,to,travel_time\nA,B,3\nB,A,3\nB,C,3\n"
    instance = write_files(tmp_path, links=links, demand="from,to,demand\nA,C,1\n")
    with pytest.warns(InputWarning, match="the 1 that are listed in one direction only"):
        BusNetwork.from_settings(instance=instance)


def test_settings_of_another_model_are_named():
    with pytest.warns(InputWarning) as caught:
        BusNetwork.from_settings(model="utrp", c2=3, changes=2)
    expected = [f"problem.{name} has no effect: model=utrp does not read it." for name in ("c2", "changes")]
    assert [str(warning.message) for warning in caught] == expected


@pytest.mark.parametrize(("fewest", "left"), [(1, 1), (2, 2)])
def test_a_line_that_nobody_rides_is_withdrawn_or_named(fewest, left):
    problem = problem_of(city_of({(0, 1): 5, (1, 2): 5, (2, 3): 9}, {(0, 1): 100}), lines=(fewest, 3))
    best = problem.solve(lambda _: Outcome(((0, 1), (1, 2), (2, 3)))).best
    assert best == ((0, 1), (1, 2))[:left]
    summary = problem.present(problem.describe(best), [], {}).summary
    assert any(line.startswith("Nobody rides line L2. problem.lines asks for 2") for line in summary) == (left == 2)


def test_tntp_may_have_gaps_in_its_ids_and_another_unit(tmp_path):
    sizes = "<NUMBER OF ZONES> 5\n<NUMBER OF NODES> 2\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n"
    (tmp_path / "gap_net.tntp").write_text(sizes + "2 5 9 1 120 0.15 4 0 0 1 ;\n5 2 9 1 120 0.15 4 0 0 1 ;\n")
    (tmp_path / "gap_trips.tntp").write_text("<NUMBER OF ZONES> 5\n<END OF METADATA>\nOrigin 5\n2 : 7.0;\n")
    city = BusNetwork.from_settings(instance=str(tmp_path), time_unit="s", lines=1).city
    assert (list(city.ids), city.demand.tolist(), city.minutes[0, 1]) == (["2", "5"], [[0, 0], [7, 0]], 2)
