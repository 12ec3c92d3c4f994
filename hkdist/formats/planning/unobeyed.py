"""Warns of the columns that look like constraints and are not obeyed."""

import re
from itertools import pairwise

from hkdist.formats.basics import constraint_words as words
from hkdist.formats.basics import fleet, numbers, remarks, times, units, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.planning.order import Names
from hkdist.formats.planning.roles import Found, are_in_order, is_span
from hkdist.formats.planning.sheet import Column, folded, listed
from hkdist.formats.tables.cells import counts_up

_HOURS = re.compile(r"(?:[01]?[0-9]|2[0-4])(?:\.[0-5]0)? ?[-–] ?(?:[01]?[0-9]|2[0-4])(?:\.[0-5]0)?")
_ABOUT_A_VISIT = {"arrival", "arrive", "departure", "depart", "leave", "eta", "first", "last"}
_SUGGESTIVE = words.EARLIEST | words.LATEST | words.OPENS | words.CLOSES | words.WINDOW
_SUGGESTIVE |= words.OTHER | words.PAUSE | words.AFTER | words.BEFORE | words.PAIR
_ERRANDS = words.PICKUP | words.DELIVERY
_NOTES = {"note", "notes"}
_ABOUT_PLACES = {"name", "address", "street", "city", "postcode", "zip"} | _NOTES
_SPAN = re.compile(r"(?i)[0-9] ?(?:min|mn|sec|h\b|hr|hour|std)")
_COUNTING = {"vehicles", "trucks", "drivers", "count", "num", "fleet", "fahrzeuge"}
_NOTHING = {"0", "false", "no"}


def _says_something(column: Column) -> bool:
    return any(folded(cell) not in _NOTHING for cell in set(column.cells) if cell)


def _varies(column: Column) -> bool:
    return len(set(filter(None, column.cells))) > 1


def _is_load(column: Column) -> bool:
    is_amount = column.terms <= _ERRANDS | {"amount", "size", "units"} and bool(column.terms)
    has_digits = column.mostly(lambda cell: re.match(r"\[?-?[0-9]", cell))
    return has_digits and (is_amount or bool(column.terms & words.LOAD))


def _is_about_vehicles(column: Column) -> bool:
    is_route = column.terms - {"id", "number", "no"} in ({"route"}, {"tour"})
    is_other = column.terms & (_SUGGESTIVE | words.RECORD | {"note", "notes", "instructions"})
    return is_route or (bool(column.terms & words.VEHICLE) and not is_other)


def _warn_of_vehicles(column: Column) -> None:
    """A column may name each stop's vehicle, or count them."""
    count: float = len(set(filter(None, column.cells)))
    if count == 1 and column.terms & _COUNTING:
        count = numbers.parse(column.sample[0], ".") or 1
    if count > 1:
        guess(f"{listed([column])} has {count:g} vehicles, but one tour is to visit all the stops")


def _is_a_ranking(column: Column) -> bool:
    """Whether a column such as "order" gives places in the tour, and not the numbers of orders."""
    core = column.terms - words.VISIT - {"is"}
    if not core or not core <= words.RANK:
        return False
    if core != column.terms or not all(column.cells):
        return True
    if column.number == 0 and counts_up(column.cells):  # it only numbers the rows
        return False
    places = {str(place) for place in range(len(column.cells) + 1)} | {"first", "last"}
    return column.mostly(lambda cell: folded(cell) in places)


def _has_remarks(column: Column, names: Names) -> bool:
    if remarks.has_clock_time("\n".join(column.cells)):
        return True
    if column.terms & _ABOUT_PLACES and not column.terms & _NOTES:
        return False
    texts = (cell for cell in set(column.cells) if not numbers.looks_numeric(cell))
    return any(remarks.makes_a_demand(text, names.knows) for text in texts)


def _is_duration(cell: str) -> bool:
    """A house may have the number 12h, but not most houses."""
    return bool(_SPAN.search(cell)) and times.parse_duration(cell) is not None


def _looks_like_a_constraint(column: Column, names: Names) -> bool:
    terms = column.terms
    if terms & words.RECORD:
        return False
    if terms & _SUGGESTIVE or (terms & _ERRANDS and not terms & _ABOUT_PLACES):
        return True
    if terms & (words.DEPOT | words.DATE) and _varies(column):
        return True
    core = terms - words.VISIT - {"is"}
    if core and core <= words.FROM | words.UNTIL | words.START | _ABOUT_A_VISIT:
        return True
    if _is_a_ranking(column) or column.mostly(_is_duration):
        return True
    if not terms & vocabulary.NOT_COORDINATES and column.mostly(_HOURS.fullmatch):
        return True
    is_timing = terms & (words.TIME | words.SERVICE) or units.time_unit_in(column.heading)
    if is_timing and any(map(is_span, column.sample)):
        return True
    if _has_remarks(column, names):
        return True
    return not terms & _ABOUT_PLACES and _names_other_stops(column, names)


def _names_other_stops(column: Column, names: Names) -> bool:
    if any(map(numbers.looks_numeric, column.sample)) or not all(map(names.knows, column.sample)):
        return False
    return any(
        cell and stop not in names.stops_called(cell) for stop, cell in enumerate(column.cells)
    )


def _unknown_windows(columns: list[Column]) -> list[Column]:
    """Neighbouring columns of numbers that run like windows, within the first stop's."""
    for opens, closes in pairwise(columns):
        ends = [[numbers.parse(cell, ".") for cell in one.cells[:200]] for one in (opens, closes)]
        first, last = ([value for value in own if value is not None] for own in ends)
        is_full = len(first) == len(last) == len(ends[0]) > 3 and closes.number == opens.number + 1
        is_nested = is_full and first[0] == min(first) and last[0] == max(last) > min(last)
        if is_nested and are_in_order(opens, closes) and not opens.terms & {"id", "index", "no"}:
            return [opens, closes]
    return []


def warn(found: Found, obeyed: list[Column], names: Names) -> None:
    """Names each column that is not among `obeyed`, if it may limit the tour."""
    done = {column.number for column in (*obeyed, *found["ignore"], *found["name"])}

    def left(*roles: str) -> list[Column]:
        own = [one for role in roles for one in found[role] if one.number not in done]
        return sorted(filter(_says_something, own), key=lambda column: column.number)

    if further := left("earliest", "latest", "window"):
        guess(
            f"the second window in {listed(further)} is left out, so a better tour may exist; "
            "--constraints earliest=COLUMN,latest=COLUMN picks the window to keep"
        )
    for column in left("after", "before"):
        done.add(column.number)
        guess(
            f"{listed([column])} is left out, since {column.sample[0][:40]!r} is no stop's name or "
            f"id; correct it, or say --constraints 'ignore={column.title}'"
        )
    loads, others = [], left("service")
    for column in left("", "date", "depot", "pickup", "delivery", "pair"):
        if _is_load(column):
            loads.append(column)
        elif _is_about_vehicles(column):
            _warn_of_vehicles(column)
        elif _looks_like_a_constraint(column, names):
            others.append(column)
    others += _unknown_windows([one for one in left("") if one not in (*loads, *others)])
    if loads:
        fleet.warn_of_loads(listed(loads))
    if others:
        guess(
            f"{listed(others)} may state a constraint, which is not obeyed; give a column its role "
            f"with --constraints ROLE=COLUMN, or say --constraints 'ignore={others[0].title}'"
        )
