"""Tables as CSV that Excel opens right and that `read_table` reads back the same."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..files import PathLike, write_atomically
from .spelling import guard

_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?")


def write_table(path: PathLike, rows: Iterable[Mapping[str, Any]], columns: Sequence[str] | None = None) -> None:
    """Write ``rows`` atomically. The ``columns`` are by default all their keys, in order of appearance.

    None and NaN are empty cells, flags are 1 and 0, and a list is one cell. Excel needs a byte-order mark to read
    UTF-8 and other programs trip over it, so there is one only if the text is not ASCII.
    """
    rows = list(rows)
    if columns is None:
        columns = list(dict.fromkeys(name for row in rows for name in row))
    buffer = io.StringIO()
    if columns:
        writer = csv.writer(buffer)
        writer.writerow(map(_cell, columns))
        writer.writerows([_cell(row.get(name)) for name in columns] for row in rows)
    text = buffer.getvalue()
    write_atomically(path, text.encode("ascii" if text.isascii() else "utf-8-sig", "replace"))


def _cell(value: Any) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, float):
        return _guarded(str(value)) if math.isinf(value) else repr(value).removesuffix(".0")
    if isinstance(value, list | tuple):
        # Not 1-2-3, of which Excel makes a date. A lone item ends in the separator so that it is not split.
        return _guarded("; ".join(map(str, value)) + (";" if len(value) == 1 else ""))
    return _guarded(str(value))


def _guarded(text: str) -> str:
    """An id such as -12 is harmless, and stays as it is for other programs."""
    text = text.strip()
    return text if _NEGATIVE_NUMBER.fullmatch(text) else guard(text)
