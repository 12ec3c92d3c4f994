"""Delimited text to rows of trimmed cells."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from hkdist.errors import InputError
from hkdist.formats import numbers
from hkdist.instances import limits

MOST_TITLE_ROWS = 20
_DELIMITERS = ("\t", ";", "|", ",", " ")
_INVISIBLE = " \t\xa0\u200b\ufeff\u3000"


@dataclass
class Row:
    """The cells of one row, and its line in the file."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """The text in a column, which is empty past the row's end."""
        return self.cells[column] if column < len(self.cells) else ""


def _split(text: str, delimiter: str, most: int) -> list[Row]:
    if delimiter == " ":
        text = re.sub(r"(?m)^ +", "", text.replace("\t", " "))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    trimmed = (Row(reader.line_num, [cell.strip(_INVISIBLE) for cell in row]) for row in reader)
    try:
        return list(islice((row for row in trimmed if _has_content(row)), most))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _has_content(row: Row) -> bool:
    """A row that starts with # is a comment, unless it goes on like a row of the table."""
    filled = [cell for cell in row.cells if cell]
    return bool(filled) and not (filled[0].startswith("#") and len(filled) == 1)


def _guess_delimiter(text: str) -> str:
    """The first delimiter under which the most rows hold two numbers."""
    sample = text[:200_000]

    def score(delimiter: str) -> tuple[int, bool]:
        try:
            rows = _split(sample, delimiter, 40)
        except InputError:
            return (-1, False)
        numeric = sum(sum(map(numbers.looks_numeric, row.cells[:50])) >= 2 for row in rows)
        # "0,5 1,5" has two numbers between commas too, but leaves "5 1" over.
        torn = any(
            re.fullmatch(r"[\d.]+ +-?[\d.]+", cell) for row in rows for cell in row.cells[:9]
        )
        return (numeric, delimiter in sample and not (torn and delimiter == ","))

    return max(_DELIMITERS, key=score)


def read_cells(text: str, delimiter: str | None) -> tuple[list[Row], str]:
    """The rows that are not empty, without the empty columns on either side, and the delimiter."""
    if hint := re.match(r'"?sep=(.)"?[ \t]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = delimiter or hint[1].replace('"', ","), text[hint.end() :]
    delimiter = delimiter or _guess_delimiter(text)
    most = limits.MAX_POINTS + 100
    rows = _split(text, delimiter, most)
    if len(rows) == most:
        raise InputError(f"there are more rows than the limit of {limits.MAX_POINTS:,} cities")
    if not rows:
        raise InputError("there are no cities")
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    for row in rows:
        del row.cells[:margin]
        while not row.cells[-1]:
            row.cells.pop()
    return rows, delimiter


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells read 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(list(cells) == [str(i + first) for i in range(len(cells))] for first in (0, 1))
