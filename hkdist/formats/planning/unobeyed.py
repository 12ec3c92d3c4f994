"""Warns of the columns that look like constraints and are not obeyed."""

import re

from hkdist.formats.basics import constraint_words as words
from hkdist.formats.basics import fleet, numbers, units
from hkdist.formats.basics.guesses import guess
from hkdist.formats.planning.order import Names
from hkdist.formats.planning.roles import Found, is_span
from hkdist.formats.planning.sheet import Column, folded, listed

_CLOCK_TIME = re.compile(r"(?i)(?<![\w:.+-])[0-2]?[0-9](?:[:h][0-5][0-9]| ?[ap]m\b| uhr\b)")
_SUGGESTIVE = words.EARLIEST | words.LATEST | words.OPENS | words.CLOSES | words.WINDOW
_SUGGESTIVE |= words.OTHER | words.PAUSE | words.AFTER | words.BEFORE | words.PAIR
_ERRANDS = words.PICKUP | words.DELIVERY
_ABOUT_PLACES = {"name", "address", "street", "city", "postcode", "zip", "note", "notes"}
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


def _looks_like_a_constraint(column: Column, names: Names) -> bool:
    terms = column.terms
    if terms & words.RECORD:
        return False
    if terms & _SUGGESTIVE or (terms & _ERRANDS and not terms & _ABOUT_PLACES):
        return True
    if terms & (words.DEPOT | words.DATE) and _varies(column):
        return True
    if terms and terms <= words.FROM | words.UNTIL | words.START | {"is", "first", "last", "stop"}:
        return terms != {"stop"}
    is_timing = terms & (words.TIME | words.SERVICE) or units.time_unit_in(column.heading)
    if is_timing and any(map(is_span, column.sample)):
        return True
    cells = "\n".join(column.cells).replace("00:00:00", "")
    if _CLOCK_TIME.search(re.sub(r"(?<=[0-9])[T-]", " ", cells)):
        return True
    return not terms & _ABOUT_PLACES and _names_other_stops(column, names)


def _names_other_stops(column: Column, names: Names) -> bool:
    if any(map(numbers.looks_numeric, column.sample)) or not all(map(names.knows, column.sample)):
        return False
    return any(
        cell and stop not in names.stops_called(cell) for stop, cell in enumerate(column.cells)
    )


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
    loads, others = [], left("service")
    for column in left("", "date", "depot", "after", "before", "pickup", "delivery", "pair"):
        if _is_load(column):
            loads.append(column)
        elif _is_about_vehicles(column):
            _warn_of_vehicles(column)
        elif _looks_like_a_constraint(column, names):
            others.append(column)
    if loads:
        fleet.warn_of_loads(listed(loads))
    if others:
        guess(
            f"{listed(others)} may state a constraint, which is not obeyed; give a column its role "
            f"with --constraints ROLE=COLUMN, or say --constraints 'ignore={others[0].title}'"
        )
