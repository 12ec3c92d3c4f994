"""The instance in a table that holds a cost matrix."""

import math
import re
from dataclasses import replace

import numpy as np

from hkdist.formats.basics import costs, numbers
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables.columns.matrix_columns import Matrix
from hkdist.instances import checks
from hkdist.instances.instance import Instance


def _plain_row(cells: list[str], decimal: str) -> np.ndarray | None:
    """A fast path for rows of plain numbers, which is nearly all of a large matrix."""
    if decimal != "." or "".join(cells).strip("0123456789.-"):
        return None
    try:
        values = np.array(cells, float)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _mirror_lone_triangle(cells: list[list[str]]) -> None:
    """One triangle alone gives symmetric costs."""
    has_lower = any(any(row[:i]) for i, row in enumerate(cells))
    has_upper = any(any(row[i + 1 :]) for i, row in enumerate(cells))
    if has_lower == has_upper:
        return
    for i in range(len(cells)):
        for j in range(i):
            cells[i][j] = cells[j][i] = cells[i][j] or cells[j][i]


def _parsed(
    cells: list[list[str]], decimal: str, locate: checks.Locate, options: ReadOptions
) -> np.ndarray:
    matrix = np.empty((len(cells), len(cells)))
    for i, own in enumerate(cells):
        plain = _plain_row(own, decimal)
        if plain is None:
            for j, cell in enumerate(own):
                matrix[i, j] = costs.cost_in(cell, decimal, options, locate(i, j))
        else:
            matrix[i] = plain
    return matrix


def read_matrix(table: Matrix, options: ReadOptions) -> Instance:
    """The cities and their costs."""
    rows = table.rows
    if table.is_certain:
        options = replace(options, kind="matrix")  # whatever its diagonal holds
    cells = [[row.cell(j) for j in table.columns] for row in rows]
    for i, own in enumerate(cells):
        own[i] = own[i] if re.fullmatch(r"-?[0-9]{1,15}", own[i]) else _diagonal(own[i])
    if not options.one_way:
        _mirror_lone_triangle(cells)

    def locate(i: int, j: int) -> str:
        return f"line {rows[i].line}, column {table.titles[j]}"

    located = ((row.line, cell) for row, own in zip(rows, cells, strict=True) for cell in own)
    decimal = options.decimal or numbers.decimal_mark(located, options.delimiter or "")
    exact = not any(mark in "".join(own) for own in cells for mark in (decimal, "e", "E"))
    matrix = _parsed(cells, decimal, locate, options)
    instance = costs.cost_instance(
        matrix, options, "from a cost matrix", table.names, locate, exact
    )
    return replace(instance, cost_unit=table.unit)


def _diagonal(cell: str) -> str:
    """The diagonal may hold anything. All that counts is whether its numbers differ."""
    value = numbers.parse(cell, ".") or numbers.parse(cell, ",")
    return str(hash(value)) if value and math.isfinite(value) else "0"
