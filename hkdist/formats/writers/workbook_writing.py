"""Writes Excel workbooks (.xlsx)."""

import io
import re
from collections.abc import Iterable, Sequence
from contextlib import closing
from typing import Any

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def format_workbook(lines: Iterable[Sequence[Any]]) -> bytes:
    """A workbook in which no text is a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("tour")

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value))
        text.data_type = "s"
        return text

    with closing(sheet):  # left open after an error, it would print a traceback later
        for line in lines:
            sheet.append(list(map(cell, line)))
    contents = io.BytesIO()
    workbook.save(contents)
    return contents.getvalue()
