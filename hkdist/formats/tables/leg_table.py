"""The instance in a list of legs: a row for each road, with its two ends and its cost."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import costs, numbers, strays, units
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables.cells import Row
from hkdist.formats.tables.columns import headings
from hkdist.formats.tables.columns.leg_columns import Legs
from hkdist.instances import checks, limits
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats, Ints

_YES = {"yes", "y", "true", "1"}


def _city_names(pairs: Sequence[tuple[str, str]], count: int | None) -> list[str]:
    """In the order of their numbers if they are numbered, and else as they first appear."""
    names = list(dict.fromkeys(city for pair in pairs for city in pair))
    limits.check_city_count(max(len(names), count or 0), limits.MAX_MATRIX_CITIES, "legs")
    strays.warn_of_mistyped_names(pairs, names)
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
    where = f"column {headings.listed(header, [column])}"
    values = [costs.cost_in(cell, decimal, options, f"line {i}, {where}") for i, cell in cells]
    return costs.without_missing(np.array(values), options)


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
    unit = None if column is None else units.cost_unit_in(header[column])
    return replace(Instance.from_matrix(matrix, names=names), reading=reading, cost_unit=unit)
