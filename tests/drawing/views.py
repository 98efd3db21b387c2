"""Small made-up maps."""

import numpy as np

from evotransit.problems.presentation import MapView, Marker, Track

HOSTILE = '</script><script>window.hacked=1</script><img src=x onerror="window.hacked=1"><!-- $\\bad{$ & {{ 7*7 }}'


def line(*points):
    return np.array(points, float)


def three_routes():
    """From (0, 0) to (10, 0): by the north, straight on, and by the south."""
    return MapView(
        geographic=False,
        tracks=[
            Track("north", line((0, 0), (0, 4), (10, 4), (10, 0)), {"minutes": 9.5, "quality": 0.9}),
            Track("straight", line((0, 0), (10, 0)), {"minutes": 8.0, "quality": 0.1}, emphasised=True),
            Track("south", line((0, 0), (0, -4), (10, -4), (10, 0)), {"minutes": 12.0, "quality": 0.95}),
        ],
        markers=[Marker("Home", (0, 0), "start"), Marker("تهران", (10, 0), "end"), Marker("Café", (2, 4), track=0)],
        streets=line((2.5, -4, 2.5, 4)),
        style="alternatives",
        credit="a made-up town",
        maximise=["quality"],
    )


def hostile():
    tracks = [Track(HOSTILE, line((0, 0), (1, index)), {HOSTILE: index, "b": -index, "c": HOSTILE}) for index in (1, 2)]
    return MapView(False, tracks, [Marker(HOSTILE, (0, 0))], style="alternatives", credit=HOSTILE)


def shared_street():
    """Two lines along one street, in opposite directions."""
    points = line((0, 0), (5, 0), (10, 0))
    return MapView(False, [Track("east", points), Track("west", points[::-1])], style="side_by_side")


BARE_VIEWS = {
    "nothing": MapView(False, []),
    "one point": MapView(True, [Track("here", line((8.7, 49.4), (8.7, 49.4)))], style="side_by_side"),
    "no coordinates": MapView(
        True,
        [Track("lost", line((np.nan, np.nan)), {"km": np.inf}), Track("empty", np.empty((0, 2)))],
        [Marker("lost", (np.nan, 1))],
        np.empty((0, 4)),
        style="side_by_side",
    ),
}
