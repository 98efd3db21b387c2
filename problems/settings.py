"""Settings of problems, operators and algorithms: declared once, with type, range, default and meaning."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PositiveInt, ValidationError

from .errors import InputError, suggestion
from .ignored import ignored

Share = Annotated[float, Field(ge=0, le=1)]


class Settings(BaseModel):
    """Named values that a user can set. The docstring under a field is what ``evotransit list`` shows."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
        arbitrary_types_allowed=True,
        defer_build=True,
    )

    @classmethod
    def parse(cls, values: Mapping[str, Any], prefix: str = "") -> Self:
        """Check a user's values against the declared types and ranges.

        Parameters
        ----------
        values
            Values by the setting's name. A setting that is left out takes its default.
        prefix
            What precedes a setting's name in messages, such as ``"problem."``.

        Returns
        -------
        Settings
            An immutable instance of this class.

        Raises
        ------
        InputError
            If a setting is unknown, missing or invalid.
        """
        for name in values:
            if name not in cls.model_fields:
                raise InputError(f"Unknown setting {prefix}{name}. {suggestion(str(name), cls.model_fields)}")
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(_explain(error, values, prefix)) from None

    def with_defaults(self, **values: Any) -> Self:
        """Fill in the settings that the user did not give, as a built-in instance does with its own.

        Parameters
        ----------
        **values
            Defaults by name. Each applies where the user gave no value, or None.

        Returns
        -------
        Settings
            A validated copy.
        """
        given = {name: getattr(self, name) for name in self.model_fields_set}
        return self.parse(values | {name: v for name, v in given.items() if v is not None or name not in values})


class ProblemSettings(Settings):
    """What every problem takes."""

    instance: Any = None
    """A built-in's name or a path. The default is the problem's first built-in."""
    encoding: str | None = None
    """The code page of text files that are not Unicode, such as cp1252 or cp1256, where it is guessed wrong."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark in tables, where a number such as 1,234 could be read both ways."""
    columns: dict[str, str | None] | None = None
    """Your headers with the columns that they stand for, as in {pax: party, Dist: length_km}; null skips one."""
    front_limit: PositiveInt | None = None
    """The most members of a front that are stored, unless it is proven. By default 50; see docs/running.md."""


def is_default(settings: Settings, name: str) -> bool:
    return bool(getattr(settings, name) == type(settings).model_fields[name].default)


def _explain(error: ValidationError, values: Mapping[str, Any], prefix: str) -> str:
    faults = error.errors()
    place = faults[0]["loc"][:1]
    reasons = dict.fromkeys(f["msg"].removeprefix("Value error, ") for f in faults if f["loc"][:1] == place)
    reason = ", or ".join(text.replace("Input should", "it should") for text in reasons).rstrip(".")
    if not place:
        return f"{reason}."
    name = str(place[0])
    if name not in values:
        return f"{prefix}{name} is required."
    return f"{prefix}{name} is {values[name]!r}: {reason}."


def name_unused(settings: Settings, names: Iterable[str], why: str) -> None:
    """Name as `ignored` those of the problem's settings ``names`` that differ from their defaults."""
    for name in names:
        if not is_default(settings, name):
            ignored(f"problem.{name} has no effect: {why}.")
