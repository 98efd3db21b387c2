import pytest

from evotransit.problems.errors import InputError
from evotransit.problems.roads import build_network, read_speeds, with_measured_speeds

from .driving import link_between

NETWORK = build_network("abc", [0, 1], [1, 2], {"length_m": 1000, "speed_kmh": 60, "congestion": 0.9})
HEADER = "from,to,start,speed_kmh\n"


@pytest.fixture
def read(folder):
    return lambda network, text: read_speeds(network, folder({"speeds.csv": text}) / "speeds.csv")


def test_the_last_speed_holds_past_midnight(read):
    speeds = read(NETWORK, HEADER + "a,b,12:00,40\na,b,06:00,20\n")
    assert [array.tolist() for array in speeds[:4]] == [[0, 3, 4], [0, 360, 720, 0], [40, 20, 40, 60], [True, False]]


@pytest.mark.parametrize(("at", "kmh"), [(None, 35), (360, 20), (720, 40), (1440 + 400, 20)])
def test_measured_speeds_replace_assumed_congestion(read, at, kmh):
    network = with_measured_speeds(NETWORK, read(NETWORK, HEADER + "a,b,12:00,40\na,b,06:00,20\n"), at)
    assert network.minutes == pytest.approx([60 / kmh, 1])
    assert network.columns["congestion"] == pytest.approx([1 - kmh / 60, 0.9])


def test_osrm_segments_add_up_by_time(read, osm):
    network = osm([10, 11, 12])
    speeds = read(network, "10,11,10,1.5\n77,78,50,2\n")
    assert speeds.speed_kmh[link_between(network, 10, 12)] == pytest.approx(2 / (1 / 10 + 1 / 30))
    assert not speeds.measured[link_between(network, 12, 10)]
    assert "Speeds skipped because their segment is not in the network: 1." in speeds.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "b,a,08:00,5\n", "row 2: there is no link from b to a"),
        (HEADER + "a,b,08:00,0\n", "should be above 0"),
        (HEADER + "a,b,25:00,5\n", "before 24:00"),
        (HEADER + "a,b,08:00,5\na,b,08:00,6\n", "row 3.*another speed"),
        ("1,2,30\n", "No row of .* names a link"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(NETWORK, text)
