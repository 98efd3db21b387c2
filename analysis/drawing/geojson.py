"""A map as GeoJSON, for GIS tools."""

from typing import Any

import numpy as np

from ...problems.presentation import MapView, Marker, Track
from ._cells import plain_row
from ._palette import ACCENT, track_colours

_DECIMALS = 7  # of a degree: a centimetre, and all that OpenStreetMap stores


def geojson(view: MapView, label: str = "") -> dict[str, Any]:
    """A feature per track, with its facts as properties, then one per marker. The streets are left out.

    GeoJSON has no way to declare planar coordinates, so the collection's ``coordinate_system`` says which it holds.
    ``label`` is the ``data_label`` of the collection and of each feature, as GIS tools show only the latter.
    """
    colours = track_colours(view)
    features = [_track_feature(track, colour, view) for track, colour in zip(view.tracks, colours, strict=True)]
    features += [_marker_feature(marker, view) for marker in view.markers]
    collection: dict[str, Any] = {
        "type": "FeatureCollection",
        "coordinate_system": "longitude, latitude" if view.geographic else "planar",
    }
    if view.credit:
        collection["attribution"] = view.credit
    if label:
        collection["data_label"] = label
        for feature in features:
            feature["properties"]["data_label"] = label
    return collection | {"features": features}


def _track_feature(track: Track, colour: str, view: MapView) -> dict[str, Any]:
    stroke = ACCENT if track.emphasised and view.style == "alternatives" else colour
    properties = {"label": track.label, "emphasised": bool(track.emphasised), "stroke": stroke}
    return _feature(track.points, properties | plain_row(track.facts), view)


def _marker_feature(marker: Marker, view: MapView) -> dict[str, Any]:
    properties = {"label": marker.label, "kind": marker.kind}
    if marker.track is not None:
        properties["track"] = view.tracks[marker.track].label
    return _feature([marker.point], properties, view)


def _feature(points: Any, properties: dict[str, Any], view: MapView) -> dict[str, Any]:
    array = np.asarray(points, float).reshape(-1, 2)
    array = array[np.isfinite(array).all(axis=1)]
    positions = (array.round(_DECIMALS) if view.geographic else array).tolist()
    geometry = None
    if len(positions) == 1:
        geometry = {"type": "Point", "coordinates": positions[0]}
    elif positions:
        geometry = {"type": "LineString", "coordinates": positions}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
