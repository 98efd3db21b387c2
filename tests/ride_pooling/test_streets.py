"""Travel times on real streets: signals, turns, rules, and places between junctions."""

from pathlib import Path

import numpy as np
import pytest

from evotransit.problems.errors import InputError
from evotransit.problems.ride_pooling.check.travel_times import TravelTimes
from evotransit.problems.ride_pooling.model.travel import NO_ROUTE, Legs
from evotransit.problems.roads import load_network
from evotransit.runs import run

from .support import small_problem

MAPS = sorted((Path(__file__).parents[1] / "roads" / "cases").glob("*.osm"))
ROAD = """<osm version="0.6">
<node id="1" lat="49" lon="8"/><node id="2" lat="49.05" lon="8">{node}</node><node id="3" lat="49.1" lon="8"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/><tag k="maxspeed" v="60"/>
<tag k="name" v="Long Road"/>{way}</way></osm>"""


@pytest.mark.parametrize("source", [*MAPS, 1, 2, 3], ids=lambda source: getattr(source, "stem", source))
def test_the_searches_forward_and_backward_agree_with_the_checker(source):
    network = small_problem(source).instance.ground if isinstance(source, int) else load_network(source)
    junctions = np.arange(len(network.node_ids))
    times = TravelTimes(network, [0], lambda start, end: 0.0)
    times.look_up((a, b) for a in junctions.tolist() for b in junctions.tolist())
    truth = np.minimum([[times.legs[a, b] for b in junctions] for a in junctions], NO_ROUTE)
    assert np.array([Legs(network).minutes(a, junctions) for a in junctions]) == pytest.approx(truth)
    assert pytest.approx(truth) == np.array([Legs(network, backward=True).minutes(b, junctions) for b in junctions]).T


def ride(folder, node="", way="", time="08:00", **settings):
    """From 49.02 to 49.08 degrees north, which is 6,672 m, between junctions that are kilometres away."""
    (folder / "road.osm").write_text(ROAD.format(node=node, way=way))
    (folder / "requests.csv").write_text(f'id,origin,destination,request_time\nr,"49.02,8.0001","49.08,8",{time}\n')
    (folder / "taxis.csv").write_text("id,lat,lon,seats\nt,49.01,8,4\n")
    settings |= {"instance": folder / "road.osm", "max_delay_min": 5}
    return run("ride_pooling", settings, algorithm="greedy", tracking="off")


def test_a_place_is_the_nearest_point_of_a_street_and_the_sheet_names_it(tmp_path):
    result = ride(tmp_path)
    assert result.best["objectives"]["driving_min"] == pytest.approx(1.112 + 6.672, abs=0.01)
    assert "Long Road (49.02000, 8.00000)" in result.presentation.files["driver_sheets.html"].decode()


def test_the_tables_give_each_place_its_street(tmp_path):
    tables = ride(tmp_path).presentation.tables
    addresses = ["Long Road (49.02000, 8.00000)", "Long Road (49.08000, 8.00000)"]
    assert [row["address"] for row in tables["schedule"]] == addresses
    assert [tables["riders"][0][f"{end}_address"] for end in ("origin", "destination")] == addresses


def test_a_signal_of_unknown_timing_costs_its_expected_delay(tmp_path):
    signal = '<tag k="highway" v="traffic_signals"/>'
    given, free = (ride(tmp_path, signal, traffic=kind).best["objectives"] for kind in ("given", "free_flow"))
    assert 60 * (given["driving_min"] - free["driving_min"]) == pytest.approx(45**2 / (2 * 90))


def test_measured_speeds_hold_on_the_parts_of_a_link(tmp_path):
    (tmp_path / "speeds.csv").write_text("from,to,speed_kmh\n1,2,30\n2,3,30\n")
    assert ride(tmp_path).best["objectives"]["driving_min"] == pytest.approx(2 * (1.112 + 6.672), abs=0.02)


def test_a_street_that_is_closed_at_night_serves_by_day_only(tmp_path):
    night = '<tag k="motor_vehicle:conditional" v="no @ (22:00-05:00)"/>'
    assert ride(tmp_path, way=night, time="12:00").best["unserved"] == []
    with pytest.raises(InputError, match="Taxi t cannot drive: no street within 500 m"):
        ride(tmp_path, way=night, time="23:00")
