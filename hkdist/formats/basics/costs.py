"""What every cost matrix goes through, wherever it came from: its marks for "no road", a triangle
of zeros, and the signs that it may not be what it seems."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import numbers
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.instances import checks
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats


def cost_in(cell: str, decimal: str, options: ReadOptions, where: str) -> float:
    """The cost in a cell, which is infinite for a word that --missing names."""
    value = numbers.parse(cell, decimal)
    if value is not None:
        return value
    mark = cell.lower() or "blank"
    if mark in options.missing_marks:
        return math.inf
    try:
        return numbers.required(cell, decimal, where)
    except InputError as error:
        if any(map(str.isdigit, cell)) or len(cell) > 12:
            raise
        flag = f"--missing={cell}" if cell.startswith("-") else f"--missing {cell or 'blank'}"
        raise InputError(f"{error}; if that means no road, say {flag}") from None


def without_missing(costs: Floats, options: ReadOptions) -> Floats:
    """With infinity for each number that --missing names."""
    marks = options.missing_marks
    values = [numbers.parse(mark, ".") for mark in marks]
    absent = np.isin(costs, [value for value in values if value is not None])
    if {"blank", "nan"}.intersection(marks):
        absent |= np.isnan(costs)
    return np.where(absent, np.inf, costs) if absent.any() else costs


def warn_of_minus_one(costs: Floats, options: ReadOptions) -> None:
    """Where -1 is the only negative cost, it is more likely a mark."""
    if not options.missing_marks and np.unique(costs[costs < 0]).tolist() == [-1]:
        guess(
            "-1 is taken for a cost; say --missing -1 if it means that there is no road, "
            "or --missing none if it is one"
        )


def _warn_of_zeros(matrix: Floats) -> None:
    """Cities at no cost from each other are at one spot, and so as far from all the others."""
    zeros = np.flatnonzero(matrix == 0)
    if len(matrix) < 4 or not 0.05 * matrix.size < len(zeros) - len(matrix) or matrix.min() < 0:
        return
    costs = matrix[(matrix > 0) & (matrix < np.inf)]
    usual = np.median(costs) if len(costs) else np.inf
    finite = np.where(matrix < np.inf, matrix, 0)
    some = zeros[:: len(zeros) // 50 + 1]
    pairs = zip(*np.divmod(some, len(matrix)), strict=True)
    if any(np.abs(finite[u] - finite[v]).max() >= usual > 0 for u, v in pairs):
        guess(
            "the many zeros are taken for free roads; say --missing 0 if they mean that there is "
            "no road, or --missing none if they are free"
        )


def _warn_of_diagonal(diagonal: Floats) -> None:
    if len(np.unique(diagonal[np.isfinite(diagonal) & (diagonal != 0)])) > 1:
        guess(
            "the square table is taken for costs, although its diagonal is not zero; "
            "say which it is with --kind matrix, or choose coordinates with --columns"
        )


def _mirrored(matrix: Floats) -> Floats | None:
    """If one triangle is all zeros and the other mostly not, that one holds for both ways."""
    lower = np.tri(len(matrix), k=-1, dtype=bool)
    for filled in (lower, lower.T):
        if not matrix[filled.T].any() and 2 * np.count_nonzero(matrix[filled]) > lower.sum():
            return np.where(filled, matrix, matrix.T)
    return None


def cost_instance(
    costs: Floats,
    options: ReadOptions,
    reading: str,
    names: Iterable[Any] | None = None,
    locate: checks.Locate | None = None,
    exact: bool = False,
) -> Instance:
    """The instance of a square matrix of floats. The last two are as in `checked_matrix`."""
    if options.kind is None:
        _warn_of_diagonal(costs.diagonal())
    if not options.one_way and len(costs) > 2 and (mirrored := _mirrored(costs)) is not None:
        costs, reading = mirrored, f"{reading} with one triangle of zeros"
        if len(costs) < 4:
            guess("a triangle of zeros is taken for one left out; if they are costs, say --one-way")
    matrix, _ = checks.checked_matrix(without_missing(costs, options), locate, exact)
    warn_of_minus_one(matrix, options)
    if not options.missing_marks and not options.one_way:
        _warn_of_zeros(matrix)
    return replace(Instance.from_matrix(matrix, names=names), reading=reading)
