"""Adds up numbered values in a fixed binary tree, so that the sum is the same whoever adds what.

Floats round differently in each order. Here value 2i is always added to value 2i + 1, each such
pair to its neighbour, and so on. Whoever holds a run of values adds the pairs that lie within it.
"""

from collections.abc import Iterable
from typing import Any

Sums = list[tuple[int, int, Any]]
"""Whole subtrees from left to right: the first number in each, how many it has, and their sum."""


def merged(subtrees: Iterable[tuple[int, int, Any]]) -> Sums:
    """Joins the subtrees of a run of values as far as the tree allows."""
    sums: Sums = []
    for first, size, value in subtrees:
        while sums and sums[-1][1] == size and sums[-1][0] % (2 * size) == 0:
            first, _, left = sums.pop()
            size, value = 2 * size, left + value
        sums.append((first, size, value))
    return sums


def total(sums: Sums) -> Any:
    """The sum of the merged subtrees of all values."""
    value = sums[0][2]
    for _, _, other in sums[1:]:
        value = value + other
    return value


def tree_sum(values: Iterable[Any]) -> Any:
    """The same sum in one process."""
    return total(merged((number, 1, value) for number, value in enumerate(values)))
