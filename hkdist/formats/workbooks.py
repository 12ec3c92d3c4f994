"""Excel workbooks (.xlsx)."""

import io
import warnings
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hkdist.errors import InputError
from hkdist.formats import numbers
from hkdist.formats.cells import Row, as_cell, trimmed
from hkdist.formats.guesses import guess
from hkdist.formats.options import ReadOptions
from hkdist.formats.table import read_rows
from hkdist.formats.text import check_document_size, printable
from hkdist.instances import limits
from hkdist.instances.instance import Instance

Lines = list[tuple[int, Sequence[Any]]]


def _filled_lines(sheet: Any, most: int | None = None) -> Lines:
    sheet.reset_dimensions()  # those that a file states may be wrong, or huge
    lines: Lines = []
    cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values) + 1
        if cells > limits.MAX_WORKBOOK_CELLS:
            raise InputError(f"the sheet has over {limits.MAX_WORKBOOK_CELLS:,} cells, the limit")
        if any(map(as_cell, values)):
            lines.append((number, values))
        if len(lines) == most:
            break
    return lines


def _chosen_sheet(workbook: Any, wanted: str | None) -> Any:
    sheets = {sheet.title: sheet for sheet in workbook.worksheets}
    if wanted is not None:
        if wanted not in sheets:
            raise InputError(f"there is no sheet {wanted!r}, only {', '.join(sheets)}")
        return sheets[wanted]

    def has_numbers(sheet: Any) -> bool:
        cells = (as_cell(value) for _, line in _filled_lines(sheet, 50) for value in line)
        return any(map(numbers.count_in, cells))

    visible = [sheet for sheet in sheets.values() if sheet.sheet_state == "visible"]
    filled = list(filter(has_numbers, visible[:20]))
    if len(filled) > 1:
        guess(f"the sheet {filled[0].title!r} is read, and no other; choose one with --sheet")
    return (filled or visible or list(sheets.values()))[0]


def _load(data: bytes, wanted: str | None) -> tuple[str, Lines]:
    import openpyxl  # it parses through defusedxml, which expands no entities

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not use
            workbook = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
        sheet = _chosen_sheet(workbook, wanted)
        return sheet.title, _filled_lines(sheet)
    except InputError:
        raise
    except Exception as error:  # the parsers raise many kinds
        reason = printable(str(error.__cause__ or error))[:100]
        raise InputError(f"the workbook is damaged ({reason})") from None


def read_workbook(data: bytes, archive: zipfile.ZipFile, options: ReadOptions) -> Instance:
    """The instance on the first sheet that has numbers, or on the one that the options name."""
    check_document_size(
        sum(member.file_size for member in archive.infolist()), "workbook, unpacked,"
    )
    title, lines = _load(data, options.sheet)
    # Numbers that were typed as text decide the decimal mark, and true numbers follow it.
    texts = [
        (line, value.strip())
        for line, values in lines
        for value in values
        if isinstance(value, str)
    ]
    decimal = options.decimal or numbers.decimal_mark(texts, "")

    def cell(value: Any) -> str:
        return as_cell(value).replace(".", decimal) if isinstance(value, float) else as_cell(value)

    rows = trimmed([Row(line, list(map(cell, values))) for line, values in lines])
    instance = read_rows(rows, replace(options, decimal=decimal))
    return replace(instance, reading=f"{instance.reading} on the sheet {title!r}")
