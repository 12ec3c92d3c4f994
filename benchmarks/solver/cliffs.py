"""Seconds to the proof where parity decides, and to the first tour on sparse roads."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import hkdist
from benchmarks.generators import cliffs
from benchmarks.helpers.common import parser_for, show, timed
from hkdist import Instance
from hkdist.instances.metrics import Floats

NO_TOUR, OPTIMAL, FIRST_TOUR = "no tour", "optimal", "a first tour"


class Case(NamedTuple):
    """A question, and the answer that is timed."""

    name: str
    goal: str
    instance: Instance
    route: dict[str, Any]


def cases(side: int, seed: int) -> Iterator[Case]:
    """Each has about side * side cities. `side` is even."""

    def matrix(name: str, goal: str, costs: Floats, **route: Any) -> Case:
        return Case(name, goal, Instance.from_matrix(costs), route)

    def lattice(name: str, rows: int, **route: Any) -> Case:
        return Case(name, OPTIMAL, Instance.from_points(cliffs.lattice(rows, rows, seed)), route)

    cities = side * side
    corners = {"start": 0, "end": cities - 1}
    sets = cliffs.alternating(cities // 2, cities // 2 + 1, seed)
    yield matrix("an odd grid graph", NO_TOUR, cliffs.grid_graph(side - 1, side - 1))
    yield matrix("a grid graph, to a corner", NO_TOUR, cliffs.grid_graph(side, side), **corners)
    yield matrix("two unequal sets by turns", NO_TOUR, sets)
    yield matrix("the same, directed", NO_TOUR, cliffs.one_way(sets, seed))
    yield matrix("the same, with huge costs", OPTIMAL, cliffs.with_huge_costs(sets.round()))
    yield matrix("five cities behind four gates", NO_TOUR, cliffs.bottleneck(cities, 5, 4, seed))
    yield matrix("five cities behind five gates", NO_TOUR, cliffs.bottleneck(cities, 5, 5, seed))
    yield lattice("a lattice, from corner to corner", side, **corners)
    yield lattice("an odd lattice", side + 1)
    yield lattice("an odd lattice, from beside a corner", side + 1, start=1, closed=False)
    near = cliffs.roads(cities, 3, directed=True, local=True, seed=seed)
    yield matrix("one-way roads to near cities", FIRST_TOUR, near)
    yield matrix("the same, with huge costs for the rest", FIRST_TOUR, cliffs.with_huge_costs(near))
    yield matrix(
        "one-way roads to any city", FIRST_TOUR, cliffs.roads(cities, 2, True, False, seed)
    )
    yield matrix(
        "a grid of one-way streets", FIRST_TOUR, cliffs.one_way_grid(side, side, 0.2, seed)
    )
    yield matrix("two-way roads", FIRST_TOUR, cliffs.roads(cities, 1, False, True, seed))


def seconds_for(case: Case, limit: float) -> float:
    """Infinite if the answer has not come by the limit."""
    if case.goal != FIRST_TOUR:
        seconds, result = timed(hkdist.solve, case.instance, time_limit=limit, **case.route)
        wanted = "infeasible" if case.goal == NO_TOUR else "optimal"
        return seconds if result.status == wanted else math.inf
    result = hkdist.solve(case.instance, time_limit=limit, **case.route)
    return min(
        (now.seconds for now in result.stats.trace if now.length < cliffs.HUGE), default=math.inf
    )


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("--sides", type=int, nargs="+", default=[10, 20, 32], help="even numbers")
    parser.add_argument("--seeds", type=int, default=3, help="a figure is the slowest of so many")
    parser.add_argument("--time-limit", type=float, default=2)
    arguments = parser.parse_args()
    if any(side < 4 or side % 2 for side in arguments.sides):
        parser.error("each side must be an even number of at least 4")
    rows: dict[tuple[str, str], list[str]] = {}
    for side in arguments.sides:
        for alike in zip(*(cases(side, seed) for seed in range(arguments.seeds)), strict=True):
            slowest = max(seconds_for(case, arguments.time_limit) for case in alike)
            rows.setdefault((alike[0].name, alike[0].goal), []).append(f"{slowest:.3f}")
    header = ["question", "answer", *(f"s at {side * side:,} cities" for side in arguments.sides)]
    show(header, [[*labels, *cells] for labels, cells in rows.items()], labels=2)


if __name__ == "__main__":
    main()
