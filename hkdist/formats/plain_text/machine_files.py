"""Programs for drills and plotters. They hold positions, but hkdist only says what they are."""

import re

from hkdist.errors import InputError

_HEAD = 20_000
_MOVE = re.compile(r"(?m)^\s*(?:[NG]\d+ *)*X *[-+]?[\d.]+ *Y *[-+]?[\d.]+")
_KINDS = {
    "a Gerber file": re.compile(r"(?m)^%FS[LT]?[AI]"),
    "an Excellon drill file": re.compile(r"(?m)^\s*(?:M48\b|T\d+[CFS][\d.]|(?:METRIC|INCH)\b)"),
    "a drill file or other G-code": _MOVE,
}


def refuse(text: str) -> None:
    """Raises InputError if the text is such a program."""
    head = text[:_HEAD]
    if len(_MOVE.findall(head)) < 2 and not re.search(r"(?m)^\s*(?:M48\s*$|%FS[LT]?[AI])", head):
        return
    kind = next(name for name, mark in _KINDS.items() if mark.search(head))
    raise InputError(
        f"this is {kind}, which hkdist does not read; export the positions of the holes as CSV "
        "with columns x and y, in one file for each tool"
    )
