"""The route sets that the manual offers as proof."""

import pytest

from tests.conftest import ROOT

RULES = {
    "Mumford1": "problem.lines=15 problem.min_stops=10 problem.max_stops=30",
    "Mumford3": "problem.lines=60 problem.min_stops=12 problem.max_stops=25",
}


@pytest.mark.parametrize(
    ("name", "goal", "figure"),
    [
        ("Mumford1", "passenger", "mean_trip_min 21.1741"),
        ("Mumford1", "operator", "route_min 398"),
        ("Mumford3", "passenger", "mean_trip_min 26.6884"),
        ("Mumford3", "operator", "route_min 1,597"),
    ],
)
def test_a_shipped_route_set_is_valid_and_has_its_figure(command, data, name, goal, figure):
    routes = ROOT / "docs" / "route_sets" / f"{name.lower()}_{goal}.csv"
    instance = f"problem=bus_network problem.model=utrp problem.instance={data / 'bus' / name}"
    ended = command(f"evaluate {instance} {RULES[name]} solution={routes}")
    assert ended.code == 0
    assert figure in ended.out
