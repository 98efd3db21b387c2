import numpy as np
import pytest

from evotransit.problems.errors import InputError
from evotransit.problems.roads import Place, build_network, locate, snap
from evotransit.problems.settings import Settings

IDS = ["Nord", "Süd", "3,4", "island", "shore"]
LINKS = [0, 1, 2, 3], [1, 2, 0, 4], {"length_m": 1}
CITY = build_network(IDS, *LINKS, xy=[(8, 49.01), (8, 49), (8.01, 49), (8, 49.002), (9, 49)], geographic=True)
PLANE = build_network(IDS, *LINKS, xy=[(0, 900), (0, 0), (900, 0), (5, 5), (9, 9)])


class Trip(Settings):
    origin: Place


@pytest.mark.parametrize(("given", "kept"), [(7, "7"), ("007", "007"), ([49, 8.5], (49.0, 8.5)), ("1,2", "1,2")])
def test_place_setting(given, kept):
    assert Trip.parse({"origin": given}).origin == kept


@pytest.mark.parametrize("given", [49.41, [1, 2, 3], ["a", "b"], [float("nan"), 1], True, None])
def test_what_is_no_place(given):
    with pytest.raises(InputError, match=r"problem.origin is .*(\[lat,lon\]|finite)"):
        Trip.parse({"origin": given}, "problem.")


@pytest.mark.parametrize(
    ("network", "place", "junction"),
    [(CITY, "island", 3), (CITY, "3,4", 2), (CITY, (49.002, 8), 1), (CITY, "49.0099, 8", 0), (PLANE, (800, 10), 2)],
)
def test_locate(network, place, junction):
    assert locate(network, place, "origin") == junction


@pytest.mark.parametrize(
    ("network", "place", "message"),
    [
        (CITY, "Nrod", "Did you mean 'Nord'"),
        (CITY, (8, 49), r"look swapped: try \[49,8\]"),
        (CITY, (48.995, 8), "556 m from the nearest"),
        (CITY, (500, 8), "off the map"),
        (PLANE, (-501, 0), r"501 m .* As \[x,y\]"),
        (build_network(IDS, *LINKS), (1, 2), "no coordinates"),
    ],
)
def test_places_that_are_refused(network, place, message):
    with pytest.raises(InputError, match=f"^origin is .*{message}"):
        locate(network, place, "origin")


def test_snap_gives_the_nearest_connected_junction():
    points = np.random.default_rng(0).uniform(-2000, 2000, (200, 2))
    distances = np.linalg.norm(points[:, None] - PLANE.xy[:3], axis=2)
    junctions, metres = snap(PLANE, points)
    assert junctions.tolist() == distances.argmin(axis=1).tolist()
    assert metres == pytest.approx(distances.min(axis=1))


def test_snap_never_raises():
    junctions, metres = snap(CITY, [(np.nan, 8), (49.001, 8), (91, 0)])
    assert junctions.tolist() == [-1, 1, -1]
    assert metres == pytest.approx([np.inf, 111.195, np.inf], abs=0.01)
    assert len(snap(CITY, [])[0]) == 0
