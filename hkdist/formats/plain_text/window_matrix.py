"""The classical form with time windows: a count, a matrix, and "earliest latest" for each stop.

A row of the matrix includes its stop's service time, and the first stop is the depot.
"""

import re
from dataclasses import replace

from hkdist.errors import InputError
from hkdist.formats.basics.costs import warn_of_minus_one, without_missing
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.plain_text.number_text import number_section
from hkdist.instances import checks, limits
from hkdist.instances.instance import Instance

_COUNT = re.compile(r'(?m)^[ \t"]*([0-9]{1,6})(?:\.0*)?[ \t",;]*(?:#.*)?$')
_HEAD = 10_000


def _count_line(text: str) -> re.Match[str] | None:
    """The count stands alone, with nothing but comments and titles above it."""
    count = _COUNT.search(text, 0, _HEAD)
    if count and not re.search(r'(?m)^[ \t"]*[-+.\d]', text[: count.start()]):
        return count
    return None


def may_be_one(text: str) -> bool:
    """Whether the numbers start with a count."""
    return _count_line(text) is not None


def read_window_matrix(text: str, options: ReadOptions) -> list[Instance]:
    """The instance, or none if what follows the count is something else, such as a bare matrix."""
    count = _count_line(text)
    assert count is not None
    size = int(count[1])
    if size < 2 or len(text) < 2 * size * size:
        return []
    try:
        section = number_section(text[count.end() :], options, text.count("\n", 0, count.end()) + 1)
    except InputError:  # a doubtful decimal mark, of which the reader of tables tells
        return []
    lengths = [len(words) for _, words in section.rows()]
    has_rows = size > 2 and lengths[:size] == [size] * size and lengths[size : size + 1] == [2]
    if not has_rows and not (sum(lengths) == size * (size + 2) and lengths[-1] == 2):
        return []
    limits.check_city_count(size, limits.MAX_MATRIX_CITIES, "a matrix")
    values = section.numbers()
    if has_rows and lengths[size:] != [2] * size:
        for line, words in list(section.rows())[size:]:
            if len(words) != 2:
                raise InputError(f"line {line}: expected a stop's earliest and latest time")
        found = len(lengths) - size
        raise InputError(f"expected {size} time windows after the matrix, found {found}")
    costs, _ = checks.checked_matrix(
        without_missing(values[: size * size].reshape(size, size), options),
        lambda i, j: f"line {section.line_of(i * size + j)}",
        exact=not any(mark in section.text for mark in ".eE"),
    )
    warn_of_minus_one(costs, options)
    instance = Instance.from_matrix(costs).scheduled(windows=values[size * size :].reshape(size, 2))
    return [replace(instance, reading="from a matrix and its windows")]
