"""What a sheet's values do not show: formulas that were never computed, and hidden cells."""

import io
import re
from dataclasses import dataclass, field
from typing import Any

Cell = tuple[int, int]  # row and column, from 1
_TRUE = ("1", "true")


@dataclass
class Marks:
    """Rows and columns count from 1."""

    uncomputed: list[Cell] = field(default_factory=list)
    """The formulas without a stored value."""
    results: set[str] = field(default_factory=set)
    """Up to two of the different values that the other formulas store."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)


def _note_formulas(marks: Marks, row: Any, line: int) -> None:
    from openpyxl.utils import coordinate_to_tuple

    column = 0
    for cell in row:
        column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
        if cell.find("{*}f") is None:
            continue
        stored = cell.findtext("{*}v")
        if not stored and not (stored == "" and cell.get("t") == "str"):  # "" may be the result
            marks.uncomputed.append((line, column))
        elif len(marks.results) < 2:
            marks.results.add(stored)


def marks_of(sheet: Any, last_line: int | None = None) -> Marks:
    """The marks of a read-only sheet of openpyxl's, which offers none of them itself."""
    from defusedxml.ElementTree import iterparse

    marks, line = Marks(), 0
    with sheet._get_source() as source:
        xml = source.read()
    if b"hidden" not in xml and not re.search(rb"[<:]f[\s>/]", xml):
        return marks
    for _, element in iterparse(io.BytesIO(xml)):
        tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in _TRUE
        if tag == "col" and is_hidden:
            marks.hidden_columns.append(range(int(element.get("min")), int(element.get("max")) + 1))
        elif tag == "row":
            line = int(float(element.get("r", line + 1)))
            if last_line is not None and line > last_line:
                break
            if is_hidden:
                marks.hidden_rows.add(line)
            _note_formulas(marks, element, line)
            element.clear()
    return marks
