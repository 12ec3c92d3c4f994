"""Finds the ends and the costs in a list of legs."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from hkdist.errors import InputError
from hkdist.formats.basics import constraint_words, numbers, times, units, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables.cells import MOST_TITLE_ROWS, Row, counts_up, numeric_columns, width_of
from hkdist.formats.tables.columns import headings
from hkdist.formats.tables.columns.point_columns import pair_column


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


def _cost_column(
    header: Sequence[str],
    rows: list[Row],
    ends: Sequence[int],
    chosen: list[int],
    wants_times: bool,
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
    if wants_times and not chosen:
        found = sorted(
            dict.fromkeys([*found, *named]),
            key=lambda column: not units.names_a_time(header[column]),
        )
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


def _warn_of_constraints(header: Sequence[str], used: Sequence[int | None]) -> None:
    others = [i for i in range(len(header)) if i not in used]
    others = [i for i in others if not vocabulary.COST.issuperset(vocabulary.all_words(header[i]))]
    if left := [i for i in others if constraint_words.is_constraint(header[i])]:
        guess(
            f"beside legs, constraints such as {headings.listed(header, left)} are left out; "
            "put them in a table with a row for each stop, and give the legs as --costs"
        )


def legs_of(
    header: Sequence[str] | None, rows: list[Row], ends: Sequence[int], options: ReadOptions
) -> Legs:
    """Gives the columns beside the ends their meaning. Every list of legs passes here."""
    header = header or [""] * sorted(len(row.cells) for row in rows)[len(rows) // 2]
    chosen = headings.column_numbers(header, options.columns or ())
    if len(chosen) not in (0, 1, 3):
        raise InputError("for legs, --columns takes the cost, or the origin, destination and cost")
    origin, destination, *chosen = chosen if len(chosen) == 3 else [*ends, *chosen]
    if not rows:
        raise InputError("there are no legs")
    for row in rows:
        row.check_width(len(header))
        if not (row.cell(origin) and row.cell(destination)):
            raise InputError(f"line {row.line}: a leg needs both of its ends")
    cost, remark = _cost_column(header, rows, (origin, destination), chosen, options.prefers_times)
    _warn_of_constraints(header, [origin, destination, cost])
    flags = (i for i, heading in enumerate(header) if vocabulary.has(heading, vocabulary.ONE_WAY))
    return Legs(header, rows, (origin, destination), cost, next(flags, None), remark)


def announced_legs(rows: list[Row], options: ReadOptions) -> Legs | None:
    """Legs under a header that names their ends."""
    for top, row in enumerate(rows[: min(MOST_TITLE_ROWS, len(rows) - 1)]):
        if any(map(numbers.looks_numeric, row.cells)):
            return None
        if ends := announced_ends(row.cells):
            body = rows[top + 1 :]
            pairs = [(one.cell(ends[0]), one.cell(ends[1])) for one in body]
            are_hours = any(times.parse_moment(end) is not None for end in pairs[0])
            if options.kind == "legs" or (form_a_graph(pairs) and not are_hours):
                return legs_of(row.cells, body, ends, options)
            # Stops with opening hours "from" and "to" have coordinates, and their ends never meet.
            if not headings.recognise(row.cells) and pair_column(row.cells, body, ()) is None:
                return legs_of(row.cells, body, ends, options)
    return None


def bare_legs(header: list[str] | None, rows: list[Row], options: ReadOptions) -> Legs | None:
    """Legs whose ends are known by their contents alone."""
    ends = unannounced_ends(rows)
    if ends is None or options.degrees:
        return None
    pairs = [(row.cell(ends[0]), row.cell(ends[1])) for row in rows]
    if pairs[0][0].isdecimal() and not is_complete(pairs):
        # Numbered points look the same, if their x are as small as their numbers.
        as_points = counts_up([row.cell(0) for row in rows]) and width_of(rows) == 3
        guess(
            f"the rows are taken for {'numbered points' if as_points else 'legs'}; "
            "say which with --kind legs or --kind points"
        )
        if as_points:
            return None
    return legs_of(header, rows, ends, options)
