"""Numbers as spreadsheets write them: decimal commas, digit groups and typographic signs."""

import math
import re
from collections.abc import Iterable

from hkdist.errors import InputError

_TYPOGRAPHY = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"}
)
_INFINITE = {"inf", "+inf", "infinity", "+infinity", "∞"}
_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    mark, group = re.escape(decimal), f"[{grouping} ']"
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+|[0-9]+)"
    return re.compile(rf"[+-]?(?:{whole}(?:{mark}[0-9]*)?|{mark}[0-9]+){_EXPONENT}")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?:(?P<before>[NSEW]) ?(?=.*[.°º]))?(?P<sign>[+-])?(?P<degrees>{_PART}) ?"
    rf"(?:(?P<mark>[°º]) ?(?:(?P<minutes>{_PART}) ?['′] ?"
    rf"(?:(?P<seconds>{_PART}) ?(?:\"|″|”|'')? ?)?)?)?"
    r"(?P<after>[NSEW])?"
)


def parse(cell: str, decimal: str) -> float | None:
    """The cell's value, or None if it is no number under this decimal mark."""
    if not cell.isascii():
        cell = cell.translate(_TYPOGRAPHY)
    if _PATTERNS[decimal].fullmatch(cell):
        plain = re.sub(r"[, ']" if decimal == "." else r"[. ']", "", cell)
        value = float(plain.replace(",", "."))
        return value if math.isfinite(value) else math.copysign(1e308, value)  # refused later
    return math.inf if cell.lower() in _INFINITE else None


def looks_numeric(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """The mark that these (line, cell) pairs use. "1,234" alone does not tell."""
    doubtful = None
    for line, cell in cells:
        if "," not in cell and "." not in cell:
            continue
        with_point, with_comma = parse(cell, "."), parse(cell, ",")
        if (with_point is None) != (with_comma is None):
            return "." if with_comma is None else ","
        # Only locales with a decimal comma write semicolons and group digits by points.
        if with_point is not None and ("," in cell or delimiter == ";"):
            doubtful = doubtful or (line, cell, with_point, with_comma)
    if doubtful:
        line, cell, with_point, with_comma = doubtful
        raise InputError(
            f"line {line}: {cell!r} may be {with_point:g} or {with_comma:g}; "
            "say which with --decimal . or --decimal ,"
        )
    return "."


def required(cell: str, decimal: str, where: str) -> float:
    """The cell's value, or an error that says `where` it is no number."""
    value = parse(cell, decimal)
    if value is not None:
        return value
    if not cell:
        raise InputError(f"{where} is empty")
    hint = f" with {decimal!r} as the decimal mark" if looks_numeric(cell) else ""
    raise InputError(f"{where}: {cell[:40]!r} is not a number{hint}")


def split_pair(cell: str) -> tuple[str, str] | None:
    """The two numbers in a cell such as "63.5, 20.3", "(1 2)" or "POINT (20.3 63.5)"."""
    if len(cell) > 100 or looks_numeric(cell):
        return None
    inner = re.sub(r"(?i)^(?:point|geo:)? *[(\[]? *| *[)\]]$", "", cell)
    for separator in (";", ", ", ",", "/", " "):
        first, _, second = (part.strip() for part in inner.partition(separator))
        if all(looks_numeric(part) or parse_angle(part) is not None for part in (first, second)):
            return first, second
    return None


def parse_angle(cell: str) -> float | None:
    """The degrees in "63.5°", "63.5 S" or "63°30'15\" N". None for a plain number."""
    match = _ANGLE.fullmatch(cell.translate(_TYPOGRAPHY).strip()) if len(cell) < 50 else None
    if not match or not (match["before"] or match["after"] or match["mark"]):
        return None
    degrees, minutes, seconds = (
        float((match[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    if minutes >= 60 or seconds >= 60:
        return None
    value = degrees + minutes / 60 + seconds / 3600
    negative = match["sign"] == "-" or (match["before"] or match["after"] or "") in ("S", "W")
    return -value if negative else value


def count_in(cell: str) -> int:
    """How many numbers a cell stands for: an angle is one, and a pair of coordinates two."""
    if looks_numeric(cell) or parse_angle(cell) is not None:
        return 1
    is_marked = cell.endswith((")", "]")) or re.fullmatch(r"-?\d+\.\d+, ?-?\d+\.\d+", cell)
    return 2 if is_marked and split_pair(cell) else 0
