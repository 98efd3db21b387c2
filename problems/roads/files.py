"""Reading the bytes and text of network files, compressed or not."""

import bz2
import codecs
import gzip
import math
import zlib
from collections.abc import Iterator
from pathlib import Path

from ..errors import InputError

MAX_FILE_MB = 300
_MAX_UNPACKED_MB = 4 * MAX_FILE_MB


def compression(path: Path) -> str:
    """``gz``, ``bz2`` or nothing, by the file's first bytes."""
    with path.open("rb") as file:
        magic = file.read(3)
    return "gz" if magic[:2] == b"\x1f\x8b" else "bz2" if magic == b"BZh" else ""


def read_start(path: Path, size: int) -> bytes:
    """Up to ``size`` bytes of a file, unpacked."""
    try:
        packed = compression(path)
        with gzip.open(path) if packed == "gz" else bz2.open(path) if packed == "bz2" else path.open("rb") as file:
            pieces = []
            while size > 0 and (piece := file.read(min(size, 1 << 24))):
                pieces.append(piece)
                size -= len(piece)
            return b"".join(pieces)
    except (OSError, EOFError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or f"it is truncated or damaged ({error})"
        raise InputError(f"Cannot read {path}: {reason}.") from None


def read_bytes(path: Path) -> bytes:
    """A whole file, unpacked."""
    content = read_start(path, _MAX_UNPACKED_MB * 10**6)
    if len(content) == _MAX_UNPACKED_MB * 10**6:
        raise InputError(f"{path} unpacks to over {_MAX_UNPACKED_MB} MB, the limit. Cut out the area that you need.")
    return content


def require_small(path: Path) -> None:
    """Refuse a file that is too large, before reading any of it."""
    if (megabytes := path.stat().st_size / 1e6) > MAX_FILE_MB:
        raise InputError(
            f"{path} has {megabytes:,.0f} MB, and the limit is {MAX_FILE_MB} MB. Cut out the area that you need; "
            "for OpenStreetMap, with `osmium extract --bbox`."
        )


def as_text(content: bytes) -> str:
    """For formats whose data is ASCII, so that only a comment can suffer from a wrong code page."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if wide else "utf-8-sig", errors="replace").rstrip("\x1a")


def numbered_lines(path: Path) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, stripped, each with its number."""
    for number, line in enumerate(as_text(read_bytes(path)).splitlines(), 1):
        if text := line.strip():
            yield number, text


def parse_numbers(words: list[str], path: Path, line: int, expected: str, count: int) -> list[float]:
    """``count`` finite numbers, or an error that says what was ``expected`` on the line."""
    try:
        values = [float(word) for word in words]
    except ValueError:
        values = []
    if len(values) != count or not all(math.isfinite(value) and abs(value) < 1e15 for value in values):
        raise InputError(f"{path}, line {line}: expected {expected}, but found {' '.join(words)[:80]!r}.")
    return values


def parse_node(value: float, nodes: int, path: Path, line: int) -> int:
    """The position of a node in a file that numbers them from 1."""
    if not (value.is_integer() and 1 <= value <= nodes):
        raise InputError(f"{path}, line {line}: there is no node {value:.15g}; nodes run from 1 to {nodes}.")
    return int(value) - 1
