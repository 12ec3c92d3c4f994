"""Bare numbers in other shapes than a table: after a count, as a ragged triangle, or in one run."""

import math
from dataclasses import replace

from hkdist.errors import InputError
from hkdist.formats.basics import numbers
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables.cells import Row
from hkdist.instances import limits


def counts_of(row: Row) -> list[int]:
    """The one or two whole numbers that a row consists of; empty if it is anything else."""
    is_short = len(row.cells) <= 2 and all(len(cell) < 10 for cell in row.cells)
    return list(map(int, row.cells)) if is_short and all(map(str.isdecimal, row.cells)) else []


def _placed(
    cells: list[tuple[int, str]], size: int, starts: list[int], lengths: list[int]
) -> list[Row]:
    limits.check_city_count(size, limits.MAX_MATRIX_CITIES, "a matrix")
    rows, taken = [], 0
    for start, length in zip(starts, lengths, strict=True):
        own = cells[taken : taken + length]
        rows.append(Row(cells[min(taken, len(cells) - 1)][0], [""] * start + [c for _, c in own]))
        taken += length
    return rows


def from_triangle(rows: list[Row]) -> list[Row] | None:
    """The rows of a matrix, if these grow or shrink by one number, with or without a diagonal."""
    lengths, count = [len(row.cells) for row in rows], len(rows)
    growing = lengths == list(range(1, count + 1))
    if count < 3 or not (growing or lengths == list(range(count, 0, -1))):
        return None
    if not all(numbers.looks_numeric(row.cells[end]) for row in rows for end in (0, -1)):
        return None
    edge = [row.cells[-1 if growing else 0] for row in rows]
    has_diagonal = all(numbers.parse(cell.replace(",", "."), ".") == 0 for cell in edge)
    if growing:
        return rows if has_diagonal else [Row(rows[0].line, [""]), *rows]
    shift = 0 if has_diagonal else 1
    shifted = [Row(row.line, [""] * (i + shift) + row.cells) for i, row in enumerate(rows)]
    return shifted if has_diagonal else [*shifted, Row(rows[-1].line, [""])]


def from_run(rows: list[Row], size: int | None, options: ReadOptions) -> list[Row] | None:
    """The rows of a matrix whose numbers run on over the lines, whole or condensed."""
    cells = [(row.line, cell) for row in rows for cell in row.cells]
    whole = math.isqrt(len(cells))
    hollow = len({cell for _, cell in cells[:: whole + 1]}) == 1
    if whole**2 == len(cells) and (size == whole or (size is None and hollow)):
        return _placed(cells, whole, [0] * whole, [whole] * whole)
    side = (1 + math.isqrt(1 + 8 * len(cells))) // 2
    if side * (side - 1) // 2 != len(cells) or size not in (None, side):
        return None
    if options.kind is None:
        guess("the numbers are taken for a matrix's upper triangle; --kind matrix confirms it")
    return _placed(cells, side, list(range(1, side + 1)), list(range(side - 1, -1, -1)))


def after_count(rows: list[Row], options: ReadOptions) -> tuple[list[Row], ReadOptions, int] | None:
    """The rows after a first line that counts cities, what they are, and the count."""
    counts, body = counts_of(rows[0]), rows[1:]
    if not counts or not counts[0] or len(body) < 2 or options.header is False:
        return None
    if not any(map(numbers.looks_numeric, body[0].cells)):  # a title above a header
        return None
    if len(counts) == 2:
        return _after_two_counts(counts, body, options)
    [count], widths = counts, {len(row.cells) for row in body}
    if (triangle := from_triangle(body)) and len(triangle) == count:
        return triangle, replace(options, kind="matrix", header=False), count
    if count == len(body) and widths != {1}:
        return body, options, count
    if from_triangle(rows):
        return None
    if options.kind in (None, "matrix") and (matrix := from_run(body, count, options)):
        return matrix, replace(options, kind="matrix", header=False), count
    if widths == {3} and len({cell for row in body for cell in row.cells[:2]}) == count:
        return body, replace(options, kind="legs"), count
    if widths == {1}:
        return None
    raise InputError(f"line {rows[0].line} counts {count} cities, but {len(body)} rows follow")


def _after_two_counts(
    counts: list[int], body: list[Row], options: ReadOptions
) -> tuple[list[Row], ReadOptions, int] | None:
    cities, second = counts
    widths = [len(row.cells) for row in body]
    if second == len(body) and min(widths) >= 3 and not (cities == second == min(widths) > 3):
        return body, replace(options, kind=options.kind or "legs"), cities
    if cities == len(body) and set(widths) != {2}:
        return body, options, cities
    # Concorde's .qs files have the points, and then some edges that only draw a picture.
    if second and len(body) == cities + second and widths == [2] * cities + [3] * second:
        guess(f"the {second} edges after the points are left out; remove one of the two lists")
        return body[:cities], options, cities
    if cities != len(body) or second not in (0, 2):
        return None
    are_whole = (cell.lstrip("-").isdecimal() for row in body for cell in row.cells)
    if options.header is None and all(are_whole):
        guess("the first line is taken for counts, not a point; --header or --no-header settles it")
    return body, options, cities
