"""Finds which columns of a table of stops state which constraint."""

import re
from collections import defaultdict
from dataclasses import replace

from hkdist.errors import InputError
from hkdist.formats.basics import constraint_words as words
from hkdist.formats.basics import numbers, times
from hkdist.formats.basics.options import Roles
from hkdist.formats.planning.sheet import Column, nearest
from hkdist.formats.planning.window_cells import is_end, is_moment, is_no_limit, windows_in
from hkdist.instances.clock import TIME_UNITS

Found = dict[str, list[Column]]
"""The columns of each role, the best first."""

# The first row with a word of the heading tells which end of a window it is. So "latest start"
# and "open until" are both the latest time. The flag says whether such a word suffices alone.
_SIDES = (
    (words.EARLIEST, words.LATEST, True),
    (words.FROM, words.UNTIL, False),
    (words.OPENS, words.CLOSES, True),
    (words.FAINT_FROM, words.FAINT_UNTIL, False),
)
_OWN_SCHEDULE = {"arrival", "wait", "departure"}  # as --table writes them


def _side(terms: frozenset[str]) -> tuple[str | None, bool]:
    """Which end of a window the heading names, and whether it does so beyond doubt."""
    for opening, closing, is_clear in _SIDES:
        opens, closes = bool(terms & opening), bool(terms & closing)
        if opens or closes:
            return "window" if opens and closes else "earliest" if opens else "latest", is_clear
    return None, False


def is_span(cell: str) -> bool:
    """Whether the cell can be a service time."""
    return numbers.looks_numeric(cell) or times.parse_duration(cell) is not None


def _window_role(column: Column) -> str | None:
    terms = column.terms
    side, is_clear = _side(terms)
    is_pure = terms <= words.ABOUT_TIME
    names_a_window = bool(terms & (words.WINDOW | words.OPENS))
    is_one_end = side in ("earliest", "latest")
    stated = replace(column, cells=[cell for cell in column.sample if not is_no_limit(cell)])
    has_moments = stated.mostly(is_moment)
    is_timing = names_a_window or (is_pure and bool(side or terms & words.TIME))
    is_service = bool(terms & words.SERVICE) and not names_a_window
    if is_timing and not is_service and not (is_one_end and has_moments):
        dates_alone = has_moments and not any(":" in cell for cell in stated.sample)
        if not dates_alone and stated.mostly(windows_in):
            return "window"
    if not is_one_end:
        return "date" if is_pure and terms & words.DATE and has_moments else None
    if is_clear and terms & {"finish", "end", "departure"}:
        return None  # our windows bound the start of the service
    if has_moments and (is_pure or is_clear or names_a_window):
        return side
    if not is_pure or not stated.mostly(is_end):
        return None
    is_framed = names_a_window or bool(terms & words.TIME)
    is_faint = not is_clear and not terms & (words.FROM | words.UNTIL)
    if is_faint:  # "min" may be a unit
        return (
            f"perhaps {side}" if is_framed and not terms & (words.SERVICE | words.VISIT) else None
        )
    if is_clear or is_framed:
        return side
    return None if terms & (words.AFTER | words.BEFORE) else f"perhaps {side}"


def _order_role(column: Column) -> str | None:
    terms = column.terms
    if words.is_about_order(column.heading):
        if terms & words.AFTER or terms & words.BEFORE:
            return "after" if terms & words.AFTER else "before"
        if bool(terms & words.PICKUP) != bool(terms & words.DELIVERY):
            return "pickup" if terms & words.PICKUP else "delivery"
    if terms & words.PAIR:
        return "pair"
    if terms & words.DEPOT and terms <= words.DEPOT | {"is", "id", "name", "flag"}:
        return "depot"
    if terms & words.KIND and not terms & words.VEHICLE:
        return "type"
    return None


def _role(column: Column) -> str | None:
    if column.terms & (words.RECORD | words.PAUSE):
        return None
    if role := _window_role(column):
        return role
    is_service = column.terms & (words.SERVICE | words.VISIT) and words.is_timing(column.heading)
    if is_service and not column.terms & {"max", "window"} and column.mostly(is_span):
        return "service"
    return _order_role(column)


def _named(columns: list[Column], role: str, wanted: str) -> Column:
    """The column that the user names by its heading or its number, perhaps with ":min"."""
    by_heading = {column.heading.casefold(): column for column in reversed(columns)}
    name, _, unit = wanted.rpartition(":")
    if wanted.casefold() not in by_heading and unit in TIME_UNITS:
        return replace(_named(columns, role, name), unit=unit)
    if wanted.casefold() in by_heading:
        return by_heading[wanted.casefold()]
    if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(columns):
        return columns[int(wanted) - 1]
    like = nearest(wanted, [column.heading for column in columns])
    hint = f"; is {like!r} meant?" if like else ""
    raise InputError(
        f"--constraints names {wanted!r} for {role}, but there is no such column{hint}"
    )


def chosen(columns: list[Column], roles: Roles) -> Found:
    """The columns to which the user gave a role. A role that is turned off has none."""
    found: Found = {}
    for role, wanted in roles:
        found.setdefault(role, []).extend([_named(columns, role, wanted)] if wanted else [])
    return found


def are_in_order(opens: Column, closes: Column) -> bool:
    """Whether no number in the first column is above its neighbour in the second."""
    pairs = zip(opens.cells, closes.cells, strict=True)
    values = [[numbers.parse(cell.replace(",", "."), ".") for cell in pair] for pair in pairs]
    return all(first is None or last is None or first <= last for first, last in values)


def find(columns: list[Column], given: Found) -> Found:
    """The user's own choices, and the other columns by their headings. "" holds those of no role.

    Args:
        columns: those that hold neither coordinates nor names.
        given: what `chosen` returned.
    """
    taken = {column.number for own in given.values() for column in own}
    if {column.heading for column in columns} >= _OWN_SCHEDULE:
        taken |= {column.number for column in columns if column.heading in _OWN_SCHEDULE}
    found: Found = defaultdict(list, {role: list(own) for role, own in given.items()})
    for column in columns:
        if column.number not in taken and column.sample:
            role = _role(column) or ""
            if role not in given:
                found[role].append(column)
            elif given[role]:
                found[""].append(column)
    # Numbers under "from" and "to", or "min time" and "max time", are a window only as a pair.
    opens, closes = found.pop("perhaps earliest", []), found.pop("perhaps latest", [])
    is_free = not any(found[role] or role in given for role in ("earliest", "latest", "window"))
    if is_free and opens and closes and are_in_order(opens[0], closes[0]):
        found["earliest"], found["latest"] = [opens.pop(0)], [closes.pop(0)]
    found[""] += opens + closes
    return found
