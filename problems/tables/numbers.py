"""Numbers with either decimal mark and any thousands separator. What is wrong is raised as a `ValueError`."""

import math
import re

from .spelling import plain

MARKS = {"point": ".", "comma": ","}

_BOTH_WAYS = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_AMBIGUOUS = re.compile(_BOTH_WAYS)
_SIMPLE = re.compile(rf"(?!{_BOTH_WAYS}$)-?[0-9]{{1,30}}(?:\.[0-9]+)?")
_POWERS = str.maketrans(dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹", "^"))  # Or 10² would be normalised to 102.
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other} '٬])(?:[0-9]{{2,3}}(?P=gap))*[0-9]{{3}})"
        rf"(?:[{mark}٫][0-9]*)?(?:e[+-]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}


class AmbiguousNumberError(ValueError):
    """The one mark in a number such as 1,234 could be a decimal mark or a thousands separator."""

    def __init__(self, text: str) -> None:
        self.mark = text[-4]
        super().__init__(
            f"it could be {text.replace(self.mark, '')} or {text.replace(self.mark, '.')}. "
            "Name the decimal mark with problem.decimal=point or problem.decimal=comma"
        )


def parse_number(text: str | float, decimal: str | None = None) -> float:
    """A finite number. ``decimal``, point or comma, settles those like 1,234; without it they are refused."""
    if not isinstance(text, str):
        return _finite(float(text))
    if _SIMPLE.fullmatch(text):
        return float(text)
    text = plain(text.translate(_POWERS))
    scale = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").rstrip()
    marks = _possible_marks(text)
    if _AMBIGUOUS.fullmatch(text):
        if decimal is None:
            raise AmbiguousNumberError(text)
        marks = [MARKS[decimal]]
    if not marks:
        raise ValueError("it should be a number, such as 12 or 0.5, with no unit")
    digits = re.sub(rf"[^0-9e+\-{marks[0]}٫]", "", text)
    return _finite(float(digits.replace(marks[0], ".").replace("٫", ".")) / scale)


def shown_decimal(text: str) -> str | None:
    """Point or comma, if ``text`` is a number that can only be read with that decimal mark."""
    marks = _possible_marks(plain(text).removesuffix("%").rstrip())
    return next(name for name, mark in MARKS.items() if mark in marks) if len(marks) == 1 else None


def _possible_marks(text: str) -> list[str]:
    if not re.match(r"[+-]?[.,٫]?[0-9]", text):
        return []
    return [mark for mark, form in _FORMS.items() if form.fullmatch(text)]


def _finite(number: float) -> float:
    if not math.isfinite(number):
        raise ValueError("it should be a finite number")
    return number
