"""Lists of legs: a row for each road, with its two ends and its cost."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import costs, numbers, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables import headings
from hkdist.formats.tables.cells import Row, counts_up, numeric_columns, width_of
from hkdist.formats.tables.matrix_table import cost_in
from hkdist.instances import checks, limits
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats, Ints

_YES = {"yes", "y", "true", "1"}


class Legs(NamedTuple):
    """A table with a row for each road, and what its columns mean."""

    header: Sequence[str]
    rows: list[Row]
    ends: tuple[int, int]
    cost: int | None
    one_way: int | None
    remark: str
    """Tells the user which column holds the costs."""


def announced_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns whose headings say "from" and "to"."""
    if len(header) > 200:
        return None
    ends = [headings.matching(header, one) for one in (vocabulary.ORIGIN, vocabulary.DESTINATION)]
    coordinates = vocabulary.LATITUDE | vocabulary.LONGITUDE | {"x", "y", "time", "date"}
    origins, destinations = (
        [i for i in own if not vocabulary.has(header[i], coordinates)] for own in ends
    )
    destinations = [i for i in destinations if i not in origins[:1]]
    return (origins[0], destinations[0]) if origins and destinations else None


def form_a_graph(pairs: Sequence[tuple[str, str]]) -> bool:
    """Whether these could be legs with a tour: few repeats, and each city at two or more."""
    proper = {(u, v) for u, v in pairs if u != v}
    uses = Counter(city for pair in proper for city in pair)
    origins, destinations = ({pair[side] for pair in proper} for side in (0, 1))
    return (
        len(uses) >= 3
        and len(set(pairs)) >= 0.9 * len(pairs)
        and len(proper) >= len(uses) - 1
        and 2 * len(origins & destinations) >= len(uses) - 2 > 0
        and 2 * sum(count >= 2 for count in uses.values()) > len(uses)
    )


def is_complete(pairs: Sequence[tuple[str, str]]) -> bool:
    """Whether every two of four or more cities have a leg."""
    size = len({city for pair in pairs for city in pair})
    linked = {frozenset(pair) for pair in pairs if pair[0] != pair[1]}
    return size > 3 and len(linked) == size * (size - 1) // 2


def _cost_column(
    header: Sequence[str], rows: list[Row], ends: Sequence[int], chosen: list[int]
) -> tuple[int | None, str]:
    """The first column of costs, and a remark if there are others."""
    others = [i for i in range(len(header)) if i not in ends]
    others = [i for i in others if not vocabulary.has(header[i], vocabulary.ONE_WAY)]
    numeric = set(numeric_columns(rows, len(header)))
    named = [i for i in others if vocabulary.has(header[i], vocabulary.COST)]
    unnamed = [
        i
        for i in others
        if i in numeric and not vocabulary.has(header[i], vocabulary.BESIDE_A_MATRIX)
        if header[i] or i > min(ends)  # not the index that pandas saves
    ]
    unnamed = [i for i in unnamed if not counts_up([row.cell(i) for row in rows])] or unnamed
    found = chosen or [i for i in named if i in numeric] or named or unnamed
    if not found:
        if others:
            raise InputError("found no column of costs beside the legs; choose it with --columns")
        guess("the legs have no costs, so each is taken to cost 1; add a column of costs")
        return None, "each costing 1"
    heading = headings.listed(header, found[:1])
    remark = f"costs from the column {heading}"
    if len(found) > 1 and not named:
        guess(f"the column {heading} is taken for the costs; --columns picks another")
    if len(found) > 1:
        remark += f" (--columns picks {headings.listed(header, found[1:4])} instead)"
    return found[0], remark


def _city_names(pairs: Sequence[tuple[str, str]], count: int | None) -> list[str]:
    """In the order of their numbers if they are numbered, and else as they first appear."""
    names = list(dict.fromkeys(city for pair in pairs for city in pair))
    limits.check_city_count(max(len(names), count or 0), limits.MAX_MATRIX_CITIES, "legs")
    if len({"".join(vocabulary.plain(name).split()).strip(".,;:") for name in names}) < len(names):
        guess(
            "some names differ only in case or accents, or in spaces or punctuation, "
            "and are taken for different cities"
        )
    if not all(name.isdecimal() and len(name) < 19 for name in names):
        return names
    names.sort(key=int)
    if count is None or count == len(names):
        return names
    every = [str(number) for number in range(count + 1)]
    every = every[:-1] if names[0] == "0" else every[1:]
    if not set(names) <= set(every):
        raise InputError(f"the first line counts {count} cities, but the legs name {len(names)}")
    return every  # some have no legs, and so there is no tour


def _two_way(u: Ints, v: Ints, size: int, options: ReadOptions) -> np.ndarray:
    """Which legs also give the way back. None do if the list tells the directions apart."""
    has_return = np.isin(v * size + u, u * size + v)
    if options.one_way is False or not (options.one_way or has_return.any()):
        return ~has_return
    if not options.one_way and not has_return.all():
        guess(
            "some legs are listed both ways, so the others are taken to be one-way; "
            "say which with --one-way or --no-one-way"
        )
    return np.zeros(len(u), bool)


def _leg_costs(header: Sequence[str], rows: list[Row], column: int, options: ReadOptions) -> Floats:
    cells = [(row.line, row.cell(column)) for row in rows]
    decimal = options.decimal or numbers.decimal_mark(cells, options.delimiter or "")
    heading = headings.listed(header, [column])
    values = [
        cost_in(cell, decimal, options, f"line {line}, column {heading}") for line, cell in cells
    ]
    return costs.without_missing(np.array(values), options)


def _check_rows(header: Sequence[str], rows: list[Row], ends: Sequence[int]) -> None:
    if not rows:
        raise InputError("there are no legs")
    for row in rows:
        row.check_width(len(header))
        if not all(map(row.cell, ends)):
            raise InputError(f"line {row.line}: a leg needs both of its ends")


def legs_of(
    header: Sequence[str] | None, rows: list[Row], ends: Sequence[int], options: ReadOptions
) -> Legs:
    """Gives the columns beside the ends their meaning. Every list of legs passes here."""
    header = header or [""] * sorted(len(row.cells) for row in rows)[len(rows) // 2]
    chosen = headings.column_numbers(header, options.columns or ())
    if len(chosen) not in (0, 1, 3):
        raise InputError("for legs, --columns takes the cost, or the origin, destination and cost")
    origin, destination, *chosen = chosen if len(chosen) == 3 else [*ends, *chosen]
    _check_rows(header, rows, (origin, destination))
    cost, remark = _cost_column(header, rows, (origin, destination), chosen)
    flags = (i for i, heading in enumerate(header) if vocabulary.has(heading, vocabulary.ONE_WAY))
    return Legs(header, rows, (origin, destination), cost, next(flags, None), remark)


def read_legs(table: Legs, options: ReadOptions, count: int | None = None) -> Instance:
    """The cities that the legs join. `count` is their number, if the file states it."""
    header, rows, (origin, destination), column = table.header, table.rows, table.ends, table.cost
    rows = [row for row in rows if row.cell(origin) != row.cell(destination)] or rows
    values = np.ones(len(rows)) if column is None else _leg_costs(header, rows, column, options)
    costs.warn_of_minus_one(values, options)

    pairs = [(row.cell(origin), row.cell(destination)) for row in rows]
    names = _city_names(pairs, count)
    position = {name: city for city, name in enumerate(names)}
    u, v = np.array([[position[name] for name in pair] for pair in pairs]).T
    size = len(names)
    roads, lowest = checks.cheapest_roads(size, u, v, values)
    if (lowest[np.searchsorted(roads, u * size + v)] != values).any():
        guess("some legs are listed twice with different costs; the lowest is taken")
    if table.one_way is not None and options.one_way is None:
        both = np.array([row.cell(table.one_way).lower() not in _YES for row in rows])
    else:
        both = _two_way(u, v, size, options)
    u, v, values = np.append(u, v[both]), np.append(v, u[both]), np.append(values, values[both])
    checks.check_roads(size, u, v, values)
    matrix = np.full((size, size), np.inf)
    np.minimum.at(matrix, (u, v), values)
    matrix, _ = checks.checked_matrix(matrix, lambda i, j: f"the leg {names[i]} to {names[j]}")
    reading = f"from a list of {len(rows):,} legs, {table.remark}"
    return replace(Instance.from_matrix(matrix, names=names), reading=reading)


def unannounced_ends(rows: list[Row]) -> tuple[int, int] | None:
    """Two neighbouring columns that hold the same names or whole numbers, as legs' ends do."""
    width = width_of(rows)
    for first in range(min(width - 1, 2)):
        pairs = [(row.cell(first), row.cell(first + 1)) for row in rows]
        cells = {cell for pair in pairs for cell in pair}
        is_named = not any(map(numbers.looks_numeric, cells))
        is_numbered = all(map(str.isdecimal, cells)) and width > first + 2
        if (is_named or is_numbered) and "" not in cells and form_a_graph(pairs):
            return first, first + 1
    return None
