"""Writes Excel workbooks (.xlsx)."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from hkdist.formats.text import printable


def format_workbook(lines: Iterable[Sequence[Any]]) -> bytes:
    """A workbook in which no text is a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("tour")

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, printable(value))
        text.data_type = "s"
        return text

    for line in lines:
        sheet.append(list(map(cell, line)))
    contents = io.BytesIO()
    workbook.save(contents)
    return contents.getvalue()
