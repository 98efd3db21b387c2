"""The many ways in which the same digits and words are typed, reduced to one."""

import re
import unicodedata

_INVISIBLE = "\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufeff"
_PLAIN = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩يىك−–’،؛٪", "01234567890123456789ییک--',;%", _INVISIBLE + "\u200c\u0640")
_EDGES = re.compile(rf"^[\s{_INVISIBLE}]+|(?<![\s{_INVISIBLE}])[\s{_INVISIBLE}]+$")
# Where Excel splits CSV at semicolons or tabs, a cell can also begin inside one of ours.
_FORMULA_START = r"""(?=['"]*[=+\-@])"""
_UNGUARDED = re.compile(rf"(^|[;\t\r\n]){_FORMULA_START}")
_GUARDED = re.compile(rf"(^|[;\t\r\n])'{_FORMULA_START}")


def trim(text: str) -> str:
    """``text`` as typed, without the spaces and invisible marks around it."""
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", _EDGES.sub("", text))


def plain(text: str) -> str:
    """``text`` in lower case, with ASCII digits, signs and spaces, and Persian forms of Arabic letters."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    return text.strip().casefold()


def key(text: str) -> str:
    """Only the letters and digits of a name, so that ``Speed (km/h)`` is ``speed_kmh``."""
    return "".join(filter(str.isalnum, plain(text)))


def guard(text: str) -> str:
    """``text`` with an apostrophe before whatever a spreadsheet would take for a formula."""
    return _UNGUARDED.sub(r"\1'", text)


def unguard(text: str) -> str:
    """The reverse of `guard`."""
    return _GUARDED.sub(r"\1", text) if "'" in text else text
