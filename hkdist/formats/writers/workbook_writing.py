"""Writes Excel workbooks (.xlsx)."""

import datetime as dt
import io
import re
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MEASURED_ROWS = 500
_WIDEST = 50
_TIME_FORMATS = {dt.time: "hh:mm", dt.timedelta: "[h]:mm", dt.datetime: "yyyy-mm-dd hh:mm"}


@dataclass(frozen=True)
class Rounded:
    """A number that is shown rounded. Its cell keeps every digit, so that sums stay right."""

    value: float
    places: int

    def __str__(self) -> str:
        return f"{self.value:,.{self.places}f}"


def _width(value: Any) -> int:
    return len(_TIME_FORMATS.get(type(value)) or str(value))


def format_workbook(lines: Iterable[Sequence[Any]]) -> bytes:
    """A workbook in which no text is a formula. The first line stays in view, also in print."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("tour")

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            own = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value))
            own.data_type = "s"
        elif isinstance(value, Rounded):
            own = WriteOnlyCell(sheet, value.value)
            own.number_format = f"#,##0.{'0' * value.places}".rstrip(".")
        elif type(value) in _TIME_FORMATS:
            is_zoned = isinstance(value, dt.datetime)  # a workbook knows no time zones
            own = WriteOnlyCell(sheet, value.replace(tzinfo=None) if is_zoned else value)
            own.number_format = _TIME_FORMATS[type(value)]
        else:
            return value
        return own

    rest = iter(lines)
    header, *first = islice(rest, _MEASURED_ROWS)
    headings = list(map(cell, header))
    for number, column in enumerate(zip(header, *first, strict=True)):
        width = min(max(map(_width, column)) + 3, _WIDEST)
        sheet.column_dimensions[get_column_letter(number + 1)].width = width
        is_text = all(isinstance(value, str) for value in column)
        headings[number].alignment = Alignment(horizontal="left" if is_text else "right")
        headings[number].font = Font(name="Calibri", size=11, bold=True)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0

    with closing(sheet):  # left open after an error, it would print a traceback later
        sheet.append(headings)
        for line in chain(first, rest):
            sheet.append(list(map(cell, line)))
    contents = io.BytesIO()
    workbook.save(contents)
    return contents.getvalue()
