"""The readers on public data."""

import numpy as np
import pytest

from evotransit.problems.roads import load_network, read_tntp_trips
from evotransit.problems.roads.connectivity import main_junctions

from .driving import follows_moves, shortest_routes
from .osm_truth import OsmTruth, osm_nodes_along


@pytest.fixture(scope="module", params=["heidelberg", "porto"])
def city(data, request, tmp_path_factory):
    path = data / "roads" / "osm" / f"{request.param}.osm.pbf"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EVOTRANSIT_CACHE", str(tmp_path_factory.mktemp("cache")))
        return load_network(path), OsmTruth(path)


def random_trips(network, junctions):
    for origin, *destinations in np.random.default_rng(1).choice(junctions, (20, 6), replace=False):
        yield from shortest_routes(network, origin, destinations)


def test_100_random_trips_obey_the_map(city):
    network, truth = city
    routes = list(random_trips(network, main_junctions(network)))
    assert [truth.faults(osm_nodes_along(network, route)) for route in routes] == [[]] * 100
    assert any("no road leads" in f for route in routes for f in truth.faults(osm_nodes_along(network, route)[::-1]))


def test_turns_at_restricted_junctions_are_legal_just_when_the_map_says_so(city):
    network, truth = city
    vias = {str(node) for rules in truth.rules_from.values() for rule in rules for node in rule["via", "n"]}
    junctions = [network.node_index[name] for name in vias & network.node_index.keys()]
    broken = 0
    for via in junctions:
        for before in np.flatnonzero(network.head == via):
            for after in np.flatnonzero(network.tail == via):
                if not network.barrier[[via, network.head[after]]].any():
                    faults = truth.faults(osm_nodes_along(network, [before, after]))
                    assert follows_moves(network, [before, after]) == (not faults), (network.node_ids[via], faults)
                    broken += any("breaks relation" in fault for fault in faults)
    assert broken > 200


def test_westminster(data):
    network = load_network(data / "roads/graphml/westminster.graphml")
    assert (len(network.node_ids), network.geographic) == (3311, True)
    assert len(network.links_between) < len(network.tail)
    assert np.median(network.columns["speed_kmh"]) == pytest.approx(32.187, abs=0.001)


def test_washington(data):
    network = load_network(data / "roads/biobjective/DC1.txt.gz")
    assert len(network.node_ids) == 9559
    assert [network.columns[cost][0] for cost in network.own_costs] == [231, 92]


@pytest.mark.parametrize(("name", "zones", "closed"), [("SiouxFalls", 24, 0), ("Anaheim", 38, 38)])
def test_tntp_minutes_are_the_published_costs(data, name, zones, closed):
    network = load_network(data / f"roads/tntp/{name}_net.tntp")
    assert network.minutes == pytest.approx(np.loadtxt(data / f"roads/tntp/{name}_flow.tntp", skiprows=1)[:, 3])
    assert (network.zone.sum(), network.geographic) == (closed, True)
    assert read_tntp_trips(data / f"roads/tntp/{name}_trips.tntp").shape == (zones, zones)
