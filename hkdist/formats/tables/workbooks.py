"""Excel workbooks (.xlsx)."""

import io
import warnings
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import constraint_words, guesses, numbers, times
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.basics.text import check_document_size, printable
from hkdist.formats.tables import oversize
from hkdist.formats.tables.cells import Row, as_cell, rows_of, trimmed
from hkdist.formats.tables.columns.leg_columns import announced_ends
from hkdist.formats.tables.sheet_marks import Cell, Marks, marks_of
from hkdist.formats.tables.table import read_rows
from hkdist.instances import limits
from hkdist.instances.instance import Instance

Lines = list[tuple[int, Sequence[Any]]]
_STAND_IN = 987_654  # for a formula's unknown result
_RECOMPUTE = "open the workbook in a spreadsheet program and save it"


def _filled_lines(sheet: Any, options: ReadOptions, most: int | None = None) -> Lines:
    sheet.reset_dimensions()  # those that a file states may be wrong, or huge
    lines: Lines = []
    cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values) + 1
        if cells > limits.MAX_WORKBOOK_CELLS:
            raise InputError(f"the sheet has over {limits.MAX_WORKBOOK_CELLS:,} cells, the limit")
        if any(map(as_cell, values)):
            lines.append((number, values))
            if len(lines) == oversize.head_length():
                oversize.check_head(rows_of(own for _, own in lines), options)
        if len(lines) == most:
            break
    return lines


def _warn_of_constraints(unread: list[Any], options: ReadOptions) -> None:
    """Opening hours or an order may have a sheet of their own."""
    for sheet in unread:
        for _, line in _filled_lines(sheet, options, 2):
            cells = [cell for cell in map(as_cell, line) if cell]
            stated = [cell for cell in cells if constraint_words.limits_visits(cell)]
            if stated and cells[1:] and not announced_ends(cells[:2]):  # legs have a duration
                guess(
                    f"the sheet {sheet.title!r} is not read for constraints, so its column "
                    f"{printable(stated[0][:40])} is not obeyed; put it beside the stops"
                )


def _chosen_sheet(workbook: Any, options: ReadOptions) -> Any:
    wanted = options.sheet
    sheets = {sheet.title: sheet for sheet in workbook.worksheets}
    if wanted is not None:
        if wanted not in sheets:
            raise InputError(f"there is no sheet {wanted!r}, only {', '.join(sheets)}")
        return sheets[wanted]

    def has_numbers(sheet: Any) -> bool:
        cells = [as_cell(value) for _, line in _filled_lines(sheet, options, 50) for value in line]
        if options.costs is not None:  # then the stops need no numbers
            return any(cells)
        has_costs = any(map(numbers.count_in, cells)) or any(map(times.parse_duration, cells))
        return has_costs or bool(marks_of(sheet, 50).uncomputed)

    visible = [sheet for sheet in sheets.values() if sheet.sheet_state == "visible"]
    filled = list(filter(has_numbers, visible[:20]))
    if len(filled) > (1 if options.costs is None else 2):
        guess(f"the sheet {filled[0].title!r} is read, and no other; choose one with --sheet")
    else:
        _warn_of_constraints([one for one in visible[:20] if one not in filled[:1]], options)
    return (filled or visible or list(sheets.values()))[0]


def _load(data: bytes, options: ReadOptions) -> tuple[str, Lines, Marks]:
    import openpyxl  # it parses through defusedxml, which expands no entities

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not use
            workbook = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
        sheet = _chosen_sheet(workbook, options)
        return sheet.title, _filled_lines(sheet, options), marks_of(sheet)
    except InputError:
        raise
    except Exception as error:  # the parsers raise many kinds
        reason = printable(str(error.__cause__ or error))[:100]
        raise InputError(f"the workbook is damaged ({reason})") from None


def _read_lines(lines: Lines, options: ReadOptions) -> Instance:
    # Numbers that were typed as text decide the decimal mark, and true numbers follow it.
    texts = [(line, one.strip()) for line, own in lines for one in own if isinstance(one, str)]
    decimal = options.decimal or numbers.decimal_mark(texts, "")

    def cell(value: Any) -> str:
        return as_cell(value).replace(".", decimal) if isinstance(value, float) else as_cell(value)

    rows = trimmed([Row(line, list(map(cell, values))) for line, values in lines])
    return read_rows(rows, replace(options, decimal=decimal))


def _with_stand_ins(lines: Lines, cells: list[Cell]) -> Lines:
    filled = {line: list(values) for line, values in lines}
    for line, column in cells:
        values = filled.setdefault(line, [])
        values += [None] * (column - len(values))
        values[column - 1] = _STAND_IN
    return sorted(filled.items())


def _constraints(instance: Instance) -> list[str]:
    """The filled cells under the headings of times and of order."""
    table = instance.table
    if table is None or table.header is None:
        return []
    columns = [i for i, cell in enumerate(table.header) if constraint_words.limits_visits(cell)]
    return [row[i] for row in table.rows for i in columns if i < len(row) and row[i]]


def _read_around(lines: Lines, formulas: list[Cell], options: ReadOptions) -> Instance:
    """The instance, if it is the same whatever these formulas without a value may give."""
    from openpyxl.utils import get_column_letter

    line, column = formulas[0]
    others = f" and {len(formulas) - 1:,} more" if formulas[1:] else ""
    fault = f"no value is stored for the formula in {get_column_letter(column)}{line}{others}"
    try:
        instance = _read_lines(lines, options)
        with guesses.collected():
            trial = _read_lines(_with_stand_ins(lines, formulas), options)
    except InputError as error:
        reason = "" if str(_STAND_IN) in str(error) else f" (as it is, {error})"
        raise InputError(f"{fault}; {_RECOMPUTE}{reason}") from None
    tables: list[Any] = [
        one.points if one.matrix is None else one.matrix for one in (instance, trial)
    ]
    if not np.array_equal(*tables) or _constraints(instance) != _constraints(trial):
        raise InputError(f"{fault}; {_RECOMPUTE}")
    guess(f"{fault}, so that is read as empty; {_RECOMPUTE}")
    return instance


def _warn_of_hidden(lines: Lines, marks: Marks) -> None:
    from openpyxl.utils import get_column_letter

    rows = [str(line) for line, _ in lines if line in marks.hidden_rows]
    columns = []
    if marks.hidden_columns:
        used = {i for _, values in lines for i, value in enumerate(values, 1) if as_cell(value)}
        hidden = [i for i in sorted(used) if any(i in span for span in marks.hidden_columns)]
        columns = list(map(get_column_letter, hidden))
    for kind, found in (("rows", rows), ("columns", columns)):
        if found:
            listed = ", ".join(found[:5]) + (f" and {len(found) - 5:,} more" if found[5:] else "")
            guess(f"hidden {kind} are read too ({listed}); delete them to leave them out")


def read_workbook(data: bytes, archive: zipfile.ZipFile, options: ReadOptions) -> Instance:
    """The instance on the first sheet that has numbers, or on the one that the options name."""
    unpacked = sum(member.file_size for member in archive.infolist())
    check_document_size(unpacked, "workbook, unpacked,")
    title, lines, marks = _load(data, options)
    _warn_of_hidden(lines, marks)
    if marks.results == {"0"}:  # as XlsxWriter stores any formula
        guess(f"every formula has the value 0, and may never have been computed; {_RECOMPUTE}")
    if marks.uncomputed:
        instance = _read_around(lines, marks.uncomputed, options)
    else:
        instance = _read_lines(lines, options)
    return replace(instance, reading=f"{instance.reading} on the sheet {title!r}")
