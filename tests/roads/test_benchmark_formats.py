import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evotransit.problems.errors import InputError
from evotransit.problems.roads import legal_moves, load_network, read_tntp_trips

from .driving import can_drive

DIMACS = {
    "town-d.X.gr": "c distances\np sp 3 4\na 1 2 10\na 1 2 0\na 2 2 5\na 2 3 7\n",
    "town-t.X.gr": "p sp 3 4\na 1 2 1\na 1 2 9\na 2 2 5\na 2 3 2\n",
    "town-d.X.co": "p aux sp co 3\nv 1 -73500000 41000000\nv 2 -73400000 41000000\nv 3 -73300000 41100000\n",
}
TWO_COSTS = {"town.txt": "sp min 3 3\n1 1\n3 -1\n1 2 4 0\n1 2 1 6\n2 3 0 0\n"}
TNTP = {
    "town_net.tntp": "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 3\n<END OF METADATA>\n"
    "~ from to capacity Length (miles) time b power speed toll type ;\n"
    "1 2 100 1 2 0.15 4 0 5 1 ;\n2 3 100 2 0 0.15 4 0 0 1 ;\n3 1 100 1 1 0.5 2 0 0 1 ;\n",
    "town_flow.tntp": "From To Volume Cost\n3 1 200 3\n1 2 50 2.01875\n2 3 0 0\n",
    "town_node.tntp": "node X Y ;\n1 0 0 ;\n2 5280 0 ;\n3 0 5280 ;\n",
}
TRIPS = {"t.tntp": "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 12.5\nOrigin 1\n1 : 0.0; 2 : 5.5;\nOrigin 2\n 1 : 7;\n"}


def test_dimacs_from_a_file_or_its_folder(folder):
    place = folder(DIMACS)
    network = load_network(place)
    assert network.own_costs == ("distance", "time")
    assert network.link_ids == ["1>2", "1>2#2", "2>3"]
    assert [network.columns[name].tolist() for name in ("length_m", "time")] == [[10, 0, 7], [1, 9, 2]]
    assert (network.geographic, network.xy[2].tolist()) == (True, [-73.3, 41.1])
    folder({"town-d.Y.gr": "p sp 2 1\na 1 2 3\n"})
    (place / "town-d.X.gr.gz").write_bytes(gzip.compress((place / "town-d.X.gr").read_bytes()))
    (place / "town-d.X.gr").unlink()
    assert load_network(place / "town-t.X.gr").content_hash == network.content_hash


def test_two_costs(folder):
    network = load_network(folder(TWO_COSTS) / "town.txt")
    assert [network.columns[name].tolist() for name in network.own_costs] == [[4, 1, 0], [0, 6, 0]]
    assert network.xy is None


def test_tntp(folder):
    network = load_network(folder(TNTP))
    assert network.columns["length_m"] == pytest.approx([1609.344, 3218.688, 1609.344])
    assert network.columns["congestion"].tolist() == [0.5, 0, 1]
    assert network.minutes == pytest.approx([2.01875, 0, 3])
    assert network.columns["toll"].tolist() == [5, 0, 0]
    assert can_drive(network, 1, 2, 3, 1)
    assert not can_drive(network, 3, 1, 2)
    assert not network.geographic


def test_tntp_trips(folder):
    assert read_tntp_trips(folder(TRIPS) / "t.tntp").tolist() == [[0, 5.5], [7, 0]]
    with pytest.raises(InputError, match="truncated"):
        read_tntp_trips(folder({"t.tntp": TRIPS["t.tntp"].split("Origin 2")[0]}) / "t.tntp")


@pytest.mark.parametrize(
    ("files", "name", "old", "new", "message"),
    [
        (DIMACS, "town-t.X.gr", "a 2 3 2\n", "", "announces 4 arcs but has 3"),
        (DIMACS, "town-t.X.gr", "a 2 3", "a 3 2", "same arcs in the same order"),
        (DIMACS, "town-d.X.gr", "a 2 3", "a 2 4", "line 6: there is no node 4"),
        (DIMACS, "town-d.X.gr", "3 7", "3 -7", "line 6: the cost is -7"),
        (DIMACS, "town-d.X.gr", "sp 3", "sp 23947347", "23,947,347 junctions, and the limit"),
        (DIMACS, "town-d.X.co", "v 2", "v 1", "no coordinates for node 2"),
        (TWO_COSTS, "town.txt", "1 6", "1", "line 5: expected 'FROM TO COST COST'"),
        (TNTP, "town_net.tntp", "LINKS> 3", "LINKS> 4", "announces 4 links but has 3"),
        (TNTP, "town_net.tntp", "NODES> 3", "NODES> many", "whole number, not 'many'"),
        (TNTP, "town_net.tntp", "0.5 2", "0,5 2", "line 8: expected from, to, capacity"),
        (TNTP, "town_flow.tntp", "2 3 0 0\n", "", "no volume for the link from 2 to 3"),
    ],
)
def test_faults_are_named(folder, files, name, old, new, message):
    place = folder(files | {name: files[name].replace(old, new)})
    with pytest.raises(InputError, match=message):
        load_network(place / next(iter(files)))


SCRAPS = ["", " ", "\n", "0", "-1", "9", "1.5", "nan", "1e999", "1e14", "²", "x", "a", ";", ":", "<", "~", "\0"]


@pytest.mark.parametrize("files", [DIMACS, TWO_COSTS, TNTP, TRIPS], ids=["dimacs", "two_costs", "tntp", "trips"])
@settings(max_examples=60)
@given(random=st.randoms(use_true_random=True))
def test_damaged_files_give_a_sound_result_or_our_error(folder, files, random):
    name = random.choice(list(files))
    start = random.randrange(len(files[name]))
    damaged = files[name][:start] + random.choice(SCRAPS) + files[name][start + random.choice([0, 1, 2, 9, 999]) :]
    path = folder(files | {name: damaged}) / next(iter(files))
    try:
        result = read_tntp_trips(path) if files is TRIPS else load_network(path)
    except InputError:
        return
    if files is TRIPS:
        assert (result >= 0).all()
    else:
        assert all(np.isfinite(values).all() for values in result.columns.values())
        assert len(legal_moves(result).link) == len(result.tail) > 0
