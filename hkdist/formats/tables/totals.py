"""A last row that only sums up the others."""

from collections.abc import Sequence

import numpy as np

from hkdist.formats.basics import numbers, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables.cells import Row


def is_total_label(cell: str) -> bool:
    """Whether a cell says "Total", "Grand total" or the like, and nothing else."""
    words = [word for word in vocabulary.all_words(cell) if word != "grand"]
    return len(words) == 1 and words[0] in vocabulary.TOTAL


def without_labelled_total(rows: list[Row], options: ReadOptions) -> list[Row]:
    """Drops the last row if the options or its own label say that it is a total."""
    if options.total_row is not None:
        return rows[:-1] if options.total_row and len(rows) > 1 else rows
    if len(rows) < 4 or not any(map(is_total_label, rows[-1].cells[:3])):
        return rows
    guess(
        f"line {rows[-1].line} is taken for a total, and left out; "
        "say which it is with --total-row or --no-total-row"
    )
    return without_labelled_total(rows[:-1], options)


def sums_the_others(rows: list[Row], columns: Sequence[int], decimal: str) -> bool:
    """Whether the last row holds the sum of the rest, in each of these columns."""
    if len(rows) < 5:
        return False
    values = [[numbers.parse(row.cell(column), decimal) for column in columns] for row in rows]
    table = np.array(values, float)
    with np.errstate(all="ignore"):
        stands_out = (np.abs(table[-1]) > np.abs(table[:-1]).max(axis=0)).any()
        return bool(stands_out and np.allclose(table[:-1].sum(axis=0), table[-1], rtol=1e-4))
