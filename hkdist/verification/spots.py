"""The smaller question in which one city stands for each group of cities at one spot.

Leaving the others out of a tour gives a tour of the smaller question that is no longer, since each
edge there costs its cheapest detour through the spots. docs/proof-rules.md has the details.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats, Ints
from hkdist.verification.graph import Question
from hkdist.verification.proof_file import require

_NEARLY_ONE = 1 - 1e-15  # a float cost gives way only to a detour below this share of it
_ERROR_PER_SPOT = Fraction(1, 1 << 48)  # relative: covers that share, and the rounding of a sum
_BLOCK = 1 << 15  # costs at a time, so that they stay in the cache


def _check_groups(question: Question, groups: Any) -> None:
    instance = question.instance
    is_nested = type(groups) is list and all(type(own) is list and len(own) > 1 for own in groups)
    require(is_nested, "the groups are not lists of two or more cities")
    listed = [city for own in groups for city in own]
    exist = all(type(city) is int and 0 <= city < instance.size for city in listed)
    require(exist and len(set(listed)) == len(listed), "the groups repeat or invent a city")
    fixed = {question.start, question.end, *instance.mandatory.flat, *instance.forbidden.flat}
    require(fixed.isdisjoint(listed), "a group holds an end of the route or of a fixed edge")
    cities = np.arange(instance.size)
    for leader, *others in groups:
        leaving, arriving = instance.cost(leader, cities), instance.cost(cities, leader)
        for city in others:
            require(
                np.array_equal(instance.cost(city, cities), leaving)
                and np.array_equal(instance.cost(cities, city), arriving),
                f"cities {leader} and {city} are in one group, but their costs differ",
            )


def _direct_costs(instance: Instance, kept: Ints) -> Floats:
    costs = np.empty((len(kept), len(kept)))
    for row, city in zip(costs, kept, strict=True):
        row[:] = instance.cost(city, kept)
    require(costs.min() >= 0, "cities are merged, although a cost is negative")
    costs[_entries(instance, instance.forbidden, kept)] = np.inf
    return costs


def _entries(instance: Instance, edges: Ints, kept: Ints) -> tuple[Ints, Ints]:
    """The rows and columns of these edges, in the matrix of the kept cities."""
    if not instance.directed:
        edges = np.concatenate([edges, edges[:, ::-1]])
    rows, columns = np.searchsorted(kept, edges).T
    return rows, columns


def _take_detours(costs: Floats, spots: Ints, integral: bool) -> None:
    """Floyd-Warshall through the spots alone, in place."""
    rows = 1 + _BLOCK // len(costs)
    for spot in spots:
        for first in range(0, len(costs), rows):
            block = costs[first : first + rows]
            detours = block[:, spot, None] + costs[spot]
            np.copyto(block, detours, where=detours < (block if integral else block * _NEARLY_ONE))


def merged(question: Question, groups: Any) -> tuple[Question, Fraction]:
    """The smaller question, and a share s: no tour is shorter than s times its optimum."""
    _check_groups(question, groups)
    instance = question.instance
    kept = np.setdiff1d(np.arange(instance.size), [city for own in groups for city in own[1:]])
    costs = _direct_costs(instance, kept)
    mandatory = _entries(instance, instance.mandatory, kept)
    direct = costs[mandatory]
    _take_detours(costs, np.searchsorted(kept, sorted(own[0] for own in groups)), instance.integral)
    costs[mandatory] = direct
    smaller = Instance(
        matrix=costs,
        integral=instance.integral,
        directed=instance.directed,
        mandatory=np.searchsorted(kept, instance.mandatory),
    )
    start, end = (
        None if city is None else int(np.searchsorted(kept, city))
        for city in (question.start, question.end)
    )
    share = Fraction(1) if instance.integral else 1 - len(groups) * _ERROR_PER_SPOT
    return Question(smaller, question.closed, start, end), share
