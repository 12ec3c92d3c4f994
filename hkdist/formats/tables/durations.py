"""Costs that are written as durations, such as 0:15:53 or "16 min", as numbers of seconds."""

import math
import re
from collections.abc import Sequence

from hkdist.errors import InputError
from hkdist.formats.basics import numbers, times
from hkdist.formats.basics.guesses import guess
from hkdist.formats.tables.cells import Row
from hkdist.instances.clock import DAY

_SAMPLE = 40
_PAST_A_DAY = re.compile(r"(?:1899-12-3[01]|1900-01-([0-3][0-9])) (.*)")  # as workbooks hold them


class _Seconds(str):
    """A number of seconds, which remembers the cell that it stands for."""

    written: str

    @classmethod
    def of(cls, written: str, seconds: float) -> "_Seconds":
        cell = cls(f"{seconds:.3f}".rstrip("0").rstrip("."))
        cell.written = written
        return cell


def _seconds_in(cell: str) -> float | None:
    if match := _PAST_A_DAY.fullmatch(cell):
        rest = times.parse_duration(match[2])
        return None if rest is None else int(match[1] or 0) * DAY + rest
    is_metres = re.fullmatch(r"[\d., ]+m", cell)
    return None if is_metres else times.parse_duration(cell)


def in_seconds(rows: list[Row]) -> list[Row] | None:
    """The rows with a number for each duration; None if the first rows have none."""
    sample = (cell for row in rows[:_SAMPLE] for cell in row.cells[:_SAMPLE])
    if all(_seconds_in(cell) is None for cell in sample):
        return None
    cells = {cell for row in rows for cell in row.cells}
    texts = {
        cell: _Seconds.of(cell, own) for cell in cells if (own := _seconds_in(cell)) is not None
    }
    return [Row(row.line, [texts.get(cell, cell) for cell in row.cells]) for row in rows]


def prevail(rows: list[Row]) -> bool:
    """Whether the rows are so full of durations that they can only be meant for a matrix."""
    count = sum(isinstance(cell, _Seconds) for cell in rows[-1].cells)
    return count > 3 and 2 * count > len(rows)


def as_written(rows: list[Row]) -> list[Row]:
    """Undoes `in_seconds`, for the columns that turn out to hold no costs."""
    return [Row(row.line, [getattr(one, "written", one) for one in row.cells]) for row in rows]


def fill(rows: list[Row], columns: Sequence[int]) -> bool:
    """Whether durations fill these columns. Bare numbers among them are refused."""
    cells = [(row.line, row.cell(column)) for row in rows for column in columns]
    written = [cell.written for _, cell in cells if isinstance(cell, _Seconds)]
    if not written:
        return False
    for line, cell in cells:
        if not isinstance(cell, _Seconds) and 0 < (numbers.parse(cell, ".") or 0) < math.inf:
            raise InputError(
                f"line {line}: {cell[:40]!r} has no unit, and other costs are durations such as "
                f"{written[0]!r}; write them all alike"
            )
    if any(cell.count(":") == 1 for cell in written):
        guess("costs such as 1:30 are taken for hours and minutes; write them as h:mm:ss")
    return True
