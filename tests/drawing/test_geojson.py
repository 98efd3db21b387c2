import json
import subprocess
import sys

import numpy as np

from evotransit.analysis.drawing.geojson import geojson
from evotransit.problems.presentation import MapView, Track

from .views import BARE_VIEWS, HOSTILE, hostile, line, three_routes


def test_tracks_and_markers_become_labelled_features():
    collection = geojson(three_routes(), "synthetic data")
    features = collection["features"]
    assert [feature["geometry"]["type"] for feature in features] == 3 * ["LineString"] + 3 * ["Point"]
    assert features[1]["geometry"]["coordinates"] == [[0, 0], [10, 0]]
    assert features[1]["properties"].items() >= {"label": "straight", "minutes": 8.0, "emphasised": True}.items()
    assert features[5]["properties"]["track"] == "north"
    assert {feature["properties"]["data_label"] for feature in features} == {"synthetic data"}
    assert (collection["coordinate_system"], collection["attribution"]) == ("planar", "a made-up town")


def test_numpy_and_infinite_facts_give_strict_json():
    track = Track("a", line((8.7, 49.4), (8.8, 49.5)), {"riders": np.int32(3), "km": np.inf})
    collection = json.loads(json.dumps(geojson(MapView(True, [track]), ""), allow_nan=False))
    assert collection["coordinate_system"] == "longitude, latitude"
    assert collection["features"][0]["properties"].items() >= {"riders": 3, "km": None}.items()
    assert "data_label" not in collection


def test_features_without_coordinates_have_no_geometry():
    assert [feature["geometry"] for feature in geojson(BARE_VIEWS["no coordinates"])["features"]] == 3 * [None]


def test_names_are_kept_as_typed():
    assert {feature["properties"]["label"] for feature in geojson(hostile())["features"]} == {HOSTILE}


def test_geojson_and_the_page_do_not_import_matplotlib():
    code = "import sys; from evotransit.analysis.drawing import geojson, map_page; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
