"""Joins a header that runs over two rows, such as "Opening hours" above "from" and "to"."""

from itertools import pairwise

from hkdist.formats.basics import constraint_words as words
from hkdist.formats.basics import numbers, vocabulary
from hkdist.formats.basics.times import UNIT_OF_WORD
from hkdist.formats.tables.cells import MOST_TITLE_ROWS, Row
from hkdist.formats.tables.columns import headings

_DEGREES = {"deg", "degrees"}
_UNITS = {*UNIT_OF_WORD, "hh", "mm", "ss", "hhmm", "kg", "lbs"} | _DEGREES


def _is_end(cell: str) -> bool:
    return bool(words.terms(cell) & words.SIDES - _UNITS) and _is_partial(cell)


def _is_partial(cell: str) -> bool:
    """Whether it only completes another heading, with a window's end or with a unit."""
    return words.terms(cell) <= words.SIDES | _UNITS


def _heads_stops(row: Row) -> bool:
    has_names = any(vocabulary.has(cell, set(vocabulary.NAMES)) for cell in row.cells)
    return has_names or headings.recognise(row.cells) is not None


def _is_group(cell: str) -> bool:
    return words.is_constraint(cell) or bool(words.terms(cell) & words.PAUSE)


def _merged(upper: Row, lower: Row, is_upper_whole: bool) -> list[str]:
    """A merged cell has its text in its first column, so a group goes on over the ends below it."""
    header, group = [], ""
    for column in range(max(len(upper.cells), len(lower.cells))):
        top, own = upper.cell(column), lower.cell(column)
        group = top or (group if _is_end(own) else "")
        if not own or words.terms(own) <= _DEGREES:
            header.append(top or own)
        elif _is_partial(own) and (is_upper_whole or _is_group(group)):
            header.append(f"{group} {own}".strip())
        else:
            header.append(own)
    return header


def joined(rows: list[Row]) -> list[Row]:
    """The rows of a table of stops with one row for its header. Other tables stay as they are."""
    for top, (upper, lower) in enumerate(pairwise(rows[:MOST_TITLE_ROWS])):
        cells = [*upper.cells, *lower.cells]
        if len(cells) > 400 or any(map(numbers.count_in, cells)):
            break
        if len(upper.cells) < 2:
            continue
        starts_bare = words.terms(lower.cell(0)) <= _DEGREES
        is_upper_whole = starts_bare and all(map(_is_partial, lower.cells)) and _heads_stops(upper)
        has_group = any(
            _is_group(cell) and _is_partial(lower.cell(column))
            for column, cell in enumerate(upper.cells)
            if column
        )
        has_groups = has_group and _heads_stops(lower) and not headings.recognise(upper.cells)
        is_text = not any(character.isdecimal() for cell in lower.cells for character in cell[:1])
        if is_text and (is_upper_whole or has_groups):
            header = Row(lower.line, _merged(upper, lower, is_upper_whole))
            return [*rows[:top], header, *rows[top + 2 :]]
    return rows
