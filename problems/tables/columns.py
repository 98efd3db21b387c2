"""What a problem expects of a column."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

Kind = Literal["text", "number", "integer", "flag", "clock", "day", "days", "timestamp", "list"]

REQUIRED: Any = object()


@dataclass(frozen=True)
class Column:
    """A column to look for, and the values that it may hold."""

    name: str
    kind: Kind | Callable[[str], Any] = "text"
    """A kind, or a function of the cell's text that raises `ValueError` with what would work."""
    default: Any = REQUIRED
    """The value of an empty cell, and of every cell if the column is absent. It may be None."""
    synonyms: Sequence[str] = ()
    """Other headers for it, beyond the common ones. Case, spaces and punctuation never matter."""
    _: KW_ONLY
    least: float | None = None
    most: float | None = None
    above: float | None = None
    choices: Collection[Any] | None = None
    """The values allowed. Text matches in any case, and is given as it is spelt here."""
    unique: bool = False

    @property
    def required(self) -> bool:
        return self.default is REQUIRED
