import pytest

from evotransit.problems.bus_network import BusNetwork, BusSettings
from tests.bus_network.support import write_files


@pytest.fixture
def shown(tmp_path):
    """A planner's two lines, read from a table: 360 trips change at B, and 120 ride back on the first line."""
    instance = write_files(
        tmp_path,
        links="from,to,travel_time\nA,B,10\nB,Old Town,5.5\n",
        demand="from,to,demand\nA,Old Town,360\nB,A,120\n",
        nodes="id,lat,lon\nA,35.70,51.2\nB,35.72,51.2\nOld Town,35.72,51.22\n",
        existing="line,stops,frequency\nred,A-B,\nblue,B; Old Town,12\n",
    )
    problem = BusNetwork.load(BusSettings(instance=instance, timezone="Asia/Tehran"))
    return problem.present(problem.read_solution(tmp_path / "existing.csv"), [], {})


def test_the_tables_give_lines_transfers_and_loads(shown):
    lines = [
        [row[key] for key in ("line", "stops", "frequency", "buses", "peak_load")] for row in shown.tables["lines"]
    ]
    assert lines == [["red", "A-B", 6, 2, 360], ["blue", "B; Old Town", 12, 2.2, 360]]
    assert [row["percent"] for row in shown.tables["transfers"]] == [25, 75, 0, 0]
    loads = {(row["from"], row["to"]): row["passengers"] for row in shown.tables["link_loads"]}
    assert loads == {("A", "B"): 360, ("B", "A"): 120, ("B", "Old Town"): 360, ("Old Town", "B"): 0}
    assert [track.label for track in shown.map.tracks] == ["Line red", "Line blue"]


def test_the_feed_loads_in_gtfs_kit(shown, tmp_path):
    gtfs_kit = pytest.importorskip("gtfs_kit")
    (tmp_path / "gtfs.zip").write_bytes(shown.files["gtfs.zip"])
    feed = gtfs_kit.read_feed(tmp_path / "gtfs.zip", dist_units="km")
    assert feed.routes["route_short_name"].tolist() == ["red", "blue"]
    assert feed.frequencies["headway_secs"].tolist() == [600, 600, 300, 300]
    assert feed.stop_times.query("trip_id == '2_1'")["arrival_time"].tolist() == ["06:00:00", "06:05:30"]
    assert feed.stops.set_index("stop_id").loc["Old Town", ["stop_lat", "stop_lon"]].tolist() == [35.72, 51.22]
    assert len(feed.get_trips("20270104")) == 4
