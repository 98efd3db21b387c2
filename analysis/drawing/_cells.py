"""Facts as JSON data."""

import math

import numpy as np

from ...problems.presentation import Cell, Row


def plain_row(row: Row) -> dict[str, Cell]:
    """The row with Python's own numbers, and None for those that JSON cannot hold."""
    return {name: _plain(cell) for name, cell in row.items()}


def _plain(cell: Cell | np.generic) -> Cell:
    value = cell.item() if isinstance(cell, np.generic) else cell
    return None if isinstance(value, float) and not math.isfinite(value) else value
