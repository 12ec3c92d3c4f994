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
