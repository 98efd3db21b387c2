"""Downloading a set. A file is kept only if it has its checksum."""

import gzip
import hashlib
import http.client
import io
import tarfile
import urllib.request
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..errors import InputError
from ..files import write_atomically
from .catalogue import PublicFile, files_in

GITHUB = "https://raw.githubusercontent.com"
_TIMEOUT_SECONDS = 60
_PACKING_BYTES = 100_000


def fetch(name: str, folder: Path, server: str = GITHUB) -> Iterator[tuple[Path, bool]]:
    """Yields each file of the set when it is in ``folder``, and whether it had to be downloaded."""
    targets: dict[Path, list[PublicFile]] = {}
    for file in files_in(name):
        path = folder / file.path
        targets.setdefault(path.parent if _is_member(file) else path, []).append(file)
    for target, files in targets.items():
        missing = not all(_is_whole(target, file) for file in files)
        if missing:
            write_atomically(target, _packed(files, [_download(file, server) for file in files]))
        yield target, missing


def _is_member(file: PublicFile) -> bool:
    return ".zip/" in file.path


def _is_whole(target: Path, file: PublicFile) -> bool:
    try:
        content = zipfile.Path(target, Path(file.path).name).read_bytes() if _is_member(file) else target.read_bytes()
        return _matches(gzip.decompress(content) if target.suffix == ".gz" else content, file)
    except (OSError, EOFError, KeyError, zipfile.BadZipFile, zlib.error):
        return False


def _matches(content: bytes, file: PublicFile) -> bool:
    return hashlib.sha256(content).hexdigest() == file.sha256


def _download(file: PublicFile, server: str) -> bytes:
    address = f"{server.rstrip('/')}/{file.repository}/{file.commit}/{file.origin}"
    try:
        with urllib.request.urlopen(address, timeout=_TIMEOUT_SECONDS) as response:
            content = response.read(file.size + _PACKING_BYTES)
        content = _only_file(content, file.size) if file.origin.endswith(".tar.gz") else content
    except (OSError, ValueError, EOFError, http.client.HTTPException, tarfile.TarError) as error:
        raise InputError(f"Cannot fetch {address}: {error}. The same command again goes on from here.") from None
    if not _matches(content, file):
        raise InputError(f"{address} does not have the expected checksum, and was not kept. Its origin has changed.")
    return content


def _only_file(content: bytes, size: int) -> bytes:
    with tarfile.open(fileobj=io.BytesIO(content)) as archive:
        streams = (archive.extractfile(member) for member in archive if member.isfile() and member.size == size)
        return next((stream.read() for stream in streams if stream), b"")


def _packed(files: Sequence[PublicFile], contents: Sequence[bytes]) -> bytes:
    if not _is_member(files[0]):
        return gzip.compress(contents[0], mtime=0) if files[0].path.endswith(".gz") else contents[0]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for file, content in zip(files, contents, strict=True):
            archive.writestr(Path(file.path).name, content)
    return buffer.getvalue()
