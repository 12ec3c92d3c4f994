"""What the name of a key, an array or an attribute says that it holds."""

from dataclasses import replace
from typing import Any

from hkdist.errors import in_a_row
from hkdist.formats.basics import constraint_words as words
from hkdist.formats.basics import fleet, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.basics.text import printable

FLAT = ("locs", "loc", "node_coords", "node_coord", "node_xy")
"""The neural solvers' names for points on a plane."""
KINDS = dict.fromkeys(("locs", "coords", "points"), "points")
KINDS |= dict.fromkeys(("costs", "cost_matrix", "dist_matrix"), "matrix")
KINDS |= dict.fromkeys((*FLAT, "coordinates"), "points")
KINDS |= dict.fromkeys(("distance_matrix", "time_matrix"), "matrix")
"""What the array under each of these keys holds. The first that is present is read."""

STARTS, ENDS = {"depot", "depots", "start", "starts"}, {"end", "ends"}
_OF_A_STOP = {"index", "idx", "id", "node", "stop", "location", "loc", "xy", "coord", "coords"}
PAIRS = {"pickupsdeliveries", "pickupdelivery", "pickupsanddeliveries", "pickupdeliveries"}
PAIRS |= {"pickupdeliverypairs", "precedence", "precedences", "precedenceconstraints", "before"}
FLEETS = {"vehicles", "numvehicles", "nvehicles", "vehiclecount", "numberofvehicles"}
_LOADS = {"amount", "capacities", "vehiclecapacities", "pickup", "delivery"}
_MOST_NAMED = 20
_TELLING = words.PAUSE | words.DEPOT | words.WINDOW | words.EARLIEST | words.LATEST
_TELLING |= {"breaks", "capacities", "depots", "limits", "penalties", "prizes", "priorities"}


def bare(key: str) -> str:
    """In lower case, and with its words run together."""
    return "".join(vocabulary.all_words(key))


def names_an_end(key: str, ends: set[str]) -> bool:
    """Whether the key is one of these words for an end of the route, as "start_index" is."""
    own = [word for word in vocabulary.all_words(key) if word not in _OF_A_STOP]
    return bool(own) and own[-1] in ends and set(own[:-1]) <= words.VEHICLE | {"graph", "route"}


def is_beside(key: Any) -> bool:
    """Whether a key says something of the tour, and so cannot be the one that holds the stops."""
    if not isinstance(key, str):
        return False
    if names_an_end(key, STARTS | ENDS) or bare(key) in PAIRS | FLEETS:
        return True
    return words.is_constraint(key) or bool(words.terms(key) & _TELLING)


def rivals_stops(key: Any) -> bool:
    """Whether a list under this key may be one of stops, as "deliveries" may."""
    are_errands = isinstance(key, str) and bool(words.terms(key) & (words.PICKUP | words.DELIVERY))
    return not is_beside(key) or (are_errands and bare(key) not in PAIRS)


def is_about_stops(key: Any) -> bool:
    """Whether a list under this key holds windows or pairs, although they look like points."""
    return isinstance(key, str) and (bare(key) in PAIRS or words.is_timing(key))


def options_for(key: str, options: ReadOptions) -> ReadOptions:
    """The options for an array whose name says what it holds."""
    degrees = False if key in FLAT and options.degrees is None else options.degrees
    return replace(options, kind=options.kind or KINDS.get(key), degrees=degrees)


def listed_keys(keys: list[str], noun: str) -> str:
    """Such as "the keys skills and breaks"."""
    names = [printable(key[:40]) for key in keys[:_MOST_NAMED]]
    return f"the {noun}{'s' if len(names) > 1 else ''} {in_a_row(names)}"


def warn_of(keys: list[str], noun: str = "key") -> None:
    """Names the keys that state constraints, and are not obeyed."""
    loads = [key for key in keys if words.terms(key) & words.LOAD or bare(key) in _LOADS]
    if loads:
        fleet.warn_of_loads(listed_keys(loads, noun))
    if others := [key for key in keys if key not in loads]:
        guess(
            f"what {listed_keys(others, noun)} may demand is left out; the tour may not keep to it"
        )
