"""``evotransit data``, against a server on loopback that stands in for the origins."""

import functools
import gzip
import hashlib
import http.server
import io
import tarfile
import threading
import zipfile
from pathlib import Path

import pytest

from evotransit.problems.datasets import SETS, fetch, fetching
from evotransit.problems.datasets.catalogue import PublicFile, files_in

CONTENT = b"made up for this test\n"
FILES = [
    PublicFile(path, "owner/repo", "abc1234", origin, len(CONTENT), hashlib.sha256(CONTENT).hexdigest())
    for path, origin in [
        ("a/x.txt", "x.txt"),
        ("a/y.txt.gz", "y.tar.gz"),
        ("f.zip/s.txt", "x.txt"),
        ("f.zip/t.txt", "x.txt"),
    ]
]


@pytest.fixture
def origin(tmp_path, monkeypatch):
    """The folder of the pinned commit, and the command line that fetches from it."""
    commit = tmp_path / "served" / "owner" / "repo" / "abc1234"
    commit.mkdir(parents=True)
    (commit / "x.txt").write_bytes(CONTENT)
    with tarfile.open(commit / "y.tar.gz", "w:gz") as archive:
        archive.add(commit / "x.txt", "Y")
    monkeypatch.setattr(fetching, "files_in", lambda name: FILES)
    monkeypatch.setattr(http.server.SimpleHTTPRequestHandler, "log_message", lambda *arguments: None)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield commit, f"data osm --folder got --mirror http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_set_is_fetched_once_with_its_terms_and_a_damaged_copy_again(command, origin):
    first = command(origin[1])
    assert (first.code, first.out.count("fetched")) == (0, 3)
    assert "Open Database License" in first.out
    assert Path("got/a/x.txt").read_bytes() == gzip.decompress(Path("got/a/y.txt.gz").read_bytes()) == CONTENT
    assert zipfile.ZipFile(io.BytesIO(Path("got/f.zip").read_bytes())).namelist() == ["s.txt", "t.txt"]
    Path("got/f.zip").write_bytes(b"cut")
    second = command(origin[1]).out
    assert (second.count("cached"), second.count("fetched")) == (2, 1)


@pytest.mark.parametrize(
    ("change", "message"), [(lambda file: file.write_text("new"), "checksum"), (Path.unlink, "404")]
)
def test_a_changed_or_missing_file_is_named_and_not_kept(command, origin, change, message):
    change(origin[0] / "x.txt")
    ended = command(origin[1])
    assert (ended.code, Path("got").exists()) == (2, False)
    assert message in ended.err


@pytest.mark.parametrize("name", SETS)
def test_the_checksums_are_those_of_the_data_that_the_figures_were_measured_on(data, name, monkeypatch):
    monkeypatch.setattr(fetching, "_download", lambda file, server: pytest.fail(f"{file.path} differs or is missing"))
    assert files_in(name)
    assert not any(downloaded for _, downloaded in fetch(name, data))
