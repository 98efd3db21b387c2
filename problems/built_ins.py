"""Telling the name of a built-in instance from a user's own."""

import os
from collections.abc import Collection
from typing import Any

from .errors import InputError, suggestion


def built_in_name(instance: Any, built_ins: Collection[str]) -> str | None:
    """The built-in that ``problem.instance`` names, by default the first; None for a path or an object.

    Raises `InputError` for a bare name that is neither a built-in nor a file, since that is most likely misspelt.
    """
    if instance is None:
        return next(iter(built_ins))
    if not isinstance(instance, str):
        return None
    if instance in built_ins:
        return instance
    if instance.isidentifier() and not os.path.exists(instance):  # noqa: PTH110, since Path raises for a long name
        hint = suggestion(instance, built_ins)
        raise InputError(f"problem.instance is {instance!r}: no such file or built-in. {hint}")
    return None
