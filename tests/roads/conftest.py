from xml.sax.saxutils import quoteattr

import pytest

from evotransit.problems.roads import load_network


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("EVOTRANSIT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def tag_lines(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())


@pytest.fixture
def osm_file(tmp_path):
    """Writes a synthetic map. Node 23 lies at row 2 and column 3 of a grid of 0.001 degrees at the equator.

    Ways are numbered from 1, each a list of nodes or that with its tags. A relation is from, via, to and its tags,
    where ``via`` is a node or a list of ways.
    """

    def write(*ways, nodes=None, relations=(), missing=(), nodes_last=False):
        ways = [way if isinstance(way, tuple) else (way, {}) for way in ways]
        points = [
            f'<node id="{n}" lat="{abs(n) // 10 / 1000}" lon="{abs(n) % 10 / 1000}">'
            f"{tag_lines((nodes or {}).get(n, {}))}</node>"
            for n in sorted({n for refs, _ in ways for n in refs} - set(missing))
        ]
        lines = []
        for number, (refs, tags) in enumerate(ways, 1):
            body = "".join(f'<nd ref="{n}"/>' for n in refs) + tag_lines({"highway": "residential"} | tags)
            lines.append(f'<way id="{number}">{body}</way>')
        for number, (start, via, end, tags) in enumerate(relations, 1):
            vias = [("way", way, "via") for way in via] if isinstance(via, list) else [("node", via, "via")]
            members = [("way", start, "from"), *vias, ("way", end, "to")]
            body = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members if ref)
            lines.append(f'<relation id="{number}">{body}{tag_lines({"type": "restriction"} | tags)}</relation>')
        path = tmp_path / "map.osm"
        content = [*lines, *points] if nodes_last else [*points, *lines]
        path.write_text("\n".join(['<osm version="0.6">', *content, "</osm>"]), encoding="utf-8")
        return path

    return write


@pytest.fixture
def osm(osm_file):
    return lambda *ways, **more: load_network(osm_file(*ways, **more))


@pytest.fixture
def folder(tmp_path):
    """Writes files, given by name, into one folder."""

    def write(files):
        place = tmp_path / "network"
        place.mkdir(exist_ok=True)
        for name, text in files.items():
            (place / name).write_text(text, encoding="utf-8")
        return place

    return write
