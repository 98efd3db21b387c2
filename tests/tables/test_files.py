import errno
import os
import zipfile

import pytest

from evotransit.problems.errors import InputError
from evotransit.problems.files import MAX_FILE_BYTES, MB, open_zip, read_text, write_atomically


def test_text_is_decoded_and_has_one_kind_of_line_end(saved):
    assert read_text(saved("a\r\nتهران\rc\n".encode("utf-16"))) == "a\nتهران\nc\n"


def test_what_is_not_a_file(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="is not a file"):
        read_text(tmp_path)


def test_a_file_over_the_limit_is_refused(saved):
    path = saved("")
    os.truncate(path, MAX_FILE_BYTES + MB)
    with pytest.raises(InputError, match="has 501 MB; the limit is 500 MB"):
        read_text(path)


def test_an_archive_is_limited_by_its_unpacked_size(tmp_path, saved):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("stops.txt", bytes(3 * MB))
    with open_zip(tmp_path / "feed.zip") as archive:
        assert archive.namelist() == ["stops.txt"]
    with pytest.raises(InputError, match="unpacks to 3 MB; the limit is 2 MB"):
        open_zip(tmp_path / "feed.zip", 2 * MB)
    with pytest.raises(InputError, match="not a zip archive"):
        open_zip(saved("text"))


def test_a_full_disk_leaves_the_earlier_file_whole(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_atomically(tmp_path / "result", b"earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"Cannot write .*result: No space left"):
        write_atomically(tmp_path / "result", b"later")
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("result", b"earlier")]
