"""Delimited text to rows of trimmed cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from hkdist.errors import InputError
from hkdist.formats.basics import numbers, times
from hkdist.instances import limits

MOST_TITLE_ROWS = 20
_DELIMITERS = ("\t", ";", "|", ",", " ")
_DOUBT = 0.7  # how much a row counts for a delimiter that may well stand within a cell
_RULE = re.compile(r"[:+]?[-=]{3}[-=+:]*")  # under the header of a Markdown or printed table
_INVISIBLE = " \t\xa0\u200b\ufeff\u3000"


@dataclass
class Row:
    """The cells of one row, and its line in the file."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """The text in a column, which is empty past the row's end."""
        return self.cells[column] if column < len(self.cells) else ""

    def check_width(self, columns: int) -> None:
        """Refuses a row that is longer than its table's header."""
        if len(self.cells) > columns:
            raise InputError(
                f"line {self.line} has {len(self.cells)} cells for {columns} columns; "
                "put decimal commas, and names with a delimiter, in quotes"
            )


def lines_of(text: str) -> Iterator[str]:
    """The lines with their ends, one by one, so that a long text is not copied."""
    return (line[0] for line in re.finditer(r"[^\n]+\n?|\n", text))


def split_rows(text: str, delimiter: str, most: int | None) -> list[Row]:
    """The first rows that are not empty, or all of them."""
    lines = lines_of(text)
    if delimiter == " ":
        lines = (line.replace("\t", " ").lstrip(" ") for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows = (Row(reader.line_num, [cell.strip(_INVISIBLE) for cell in row]) for row in reader)
    try:
        return list(islice((row for row in rows if _has_content(row)), most))
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _has_content(row: Row) -> bool:
    """A row that starts with # is a comment, unless it goes on like a row of the table."""
    filled = [cell for cell in row.cells if cell]
    if not filled or (filled[0].startswith("#") and len(filled) == 1):
        return False
    return not all(map(_RULE.fullmatch, filled))


def _guess_delimiter(text: str) -> str:
    """The first delimiter under which the most rows hold two numbers, or two names and one."""
    sample = text[:200_000]

    def score(delimiter: str) -> tuple[float, bool, bool]:
        try:
            rows = split_rows(sample, delimiter, 40)
        except InputError:
            return (-1, False, False)
        # "0,5 1,5" has two numbers between commas too, but leaves "5 1" over.
        torn = any(
            re.fullmatch(r"[\d.]+ +-?[\d.]+", cell) for row in rows for cell in row.cells[:9]
        )
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        regular = 2 * max(widths.values(), default=0) > len(rows)
        usable = delimiter in sample and not (torn and delimiter == ",")
        counts = [sum(map(numbers.count_in, row.cells[:50])) for row in rows]
        numeric = sum(count >= 2 for count in counts)
        if delimiter == " " or not usable:  # spaces also part the numbers of an address
            return (_DOUBT * numeric, usable and regular, usable)
        usual = max(widths, key=widths.__getitem__, default=0)
        for count, row in zip(counts, rows, strict=True):
            has_cost = count == 1 or (not count and any(map(times.parse_duration, row.cells[:50])))
            numeric += has_cost and len(row.cells) == usual > 2
        return (numeric, regular, usable)

    return max(_DELIMITERS, key=score)


def with_delimiter(text: str, delimiter: str | None) -> tuple[str, str]:
    """The text without Excel's hint of its delimiter, and that delimiter."""
    if hint := re.match(r'(\n*)"?sep=(.)"?[ \t]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = delimiter or hint[2].replace('"', ","), hint[1] + text[hint.end() :]
    delimiter = delimiter or _guess_delimiter(text)
    if text.count("\n") > limits.MAX_ROWS:
        raise InputError(f"there are more lines than the limit of {limits.MAX_ROWS:,}")
    return text, delimiter


def read_cells(text: str, delimiter: str | None) -> tuple[list[Row], str]:
    """The rows that are not empty, without the empty columns on either side, and the delimiter."""
    text, delimiter = with_delimiter(text, delimiter)
    return trimmed(split_rows(text, delimiter, None)), delimiter


def rows_of(lines: Iterable[Iterable[Any]]) -> list[Row]:
    """Rows of text for rows of any values, as JSON and Python objects hold them."""
    rows = (Row(line, [as_cell(value) for value in own]) for line, own in enumerate(lines, 1))
    return trimmed([row for row in rows if any(row.cells)])


def as_cell(value: Any) -> str:
    """A value as a table would hold it, with nothing lost from a number."""
    text = "" if value is None else str(value).strip(_INVISIBLE)
    return "" if text in ("nan", "<NA>") and not isinstance(value, str) else text


def trimmed(rows: list[Row]) -> list[Row]:
    """The rows, none of which is empty, without the empty columns on either side."""
    if not rows:
        raise InputError("there are no cities")
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    for row in rows:
        del row.cells[:margin]
        while not row.cells[-1]:
            row.cells.pop()
    return rows


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells read 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(list(cells) == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def width_of(rows: Sequence[Row]) -> int:
    """The number of cells in the longest row."""
    return max(len(row.cells) for row in rows)


def numeric_columns(rows: Sequence[Row], width: int) -> list[int]:
    """The columns in which at least half of the first rows hold a number."""
    sample = rows[:99]
    return [
        column
        for column in range(width)
        if 2 * sum(numbers.looks_numeric(row.cell(column)) for row in sample) >= len(sample)
    ]
