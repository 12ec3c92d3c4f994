"""What a table says of the order of its stops: the depot, "after", and pickups and deliveries."""

import re
from collections import defaultdict
from functools import cached_property

from hkdist.formats.basics import constraint_words as words
from hkdist.formats.basics import numbers, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.planning.roles import Found
from hkdist.formats.planning.sheet import Column, folded, listed, nearest
from hkdist.instances.instance import Instance

Pairs = list[tuple[int, int]]
_YES = {"1", "true", "yes", "y", "x", "ja", "oui", "si", "sim", "да", "wahr", "✓"}
_NO = {"0", "false", "no", "n", "nein", "non", "nao", "нет", "falsch"}
_NOBODY = {"0", "-1", "-1.0"}
_ID = {"id", "no", "nr", "number", "index", "code", "ref", "node", "key"}
_SEPARATORS = re.compile(r"[;|,+&/\n]| and ")


class Names:
    """Finds the stops that a cell names, by their names or by a column of ids."""

    def __init__(self, stops: Instance, columns: list[Column]) -> None:
        self.stops = stops
        self._ids = [
            column
            for column in columns
            if column.terms & _ID and column.terms <= _ID | words.VISIT | {"customer", "cust"}
        ]

    @cached_property
    def _stops_of(self) -> dict[str, list[int]]:
        known: dict[str, list[int]] = {}
        for names in (self.stops.names or (), *(column.cells for column in self._ids)):
            own = defaultdict(list)
            for stop, name in enumerate(names):
                own[folded(name)].append(stop)
            known = own | known
        known.pop("", None)
        return dict(known)

    def stops_called(self, name: str) -> list[int]:
        """The stops that have this name or id."""
        return self._stops_of.get(folded(name), [])

    def knows(self, name: str) -> bool:
        """Whether some stop is called so."""
        return folded(name) in self._stops_of

    def parts(self, cell: str) -> list[str]:
        """The names in a cell, which may list several."""
        if self.knows(cell):
            return [cell]
        for separators in (r"[;|\n]", r"['\"], ['\"]", _SEPARATORS, r"[\s,;]"):
            found = [part.strip(" []()'\"") for part in re.split(separators, cell)]
            if all(map(self.knows, filter(None, found))):
                return list(filter(None, found))
        found = [part.strip(" []()'\"") for part in _SEPARATORS.split(cell)]
        return [part for part in found if part and folded(part) not in _NOBODY]

    def are_named_in(self, column: Column) -> bool:
        """Whether the column names stops, if perhaps with a slip of the pen."""
        parts = [part for cell in column.sample for part in self.parts(cell)]
        texts = [part for part in parts[:5] if not numbers.looks_numeric(part)]
        is_near = (nearest(part, self.stops.names or (), 0.75) for part in texts)
        return any(map(self.knows, parts)) or any(is_near)

    def links(self, column: Column) -> Pairs:
        """Each stop with each stop that its cell names."""
        pairs = []
        for stop, cell in enumerate(column.cells):
            for name in self.parts(cell) if cell else ():
                others = self.stops_called(name)
                if len(others) > 1:
                    reason = f"is in doubt, since {len(others)} stops are called {name!r}"
                    raise column.fault(self.stops, stop, reason)
                if not others:
                    like = nearest(name, self.stops.names or ())
                    hint = f"; is {like!r} meant?" if like else ""
                    what = "is no stop" if name == cell else f"names {name!r}, which is no stop"
                    raise column.fault(self.stops, stop, what + hint)
                pairs.append((stop, others[0]))
        return pairs


def _marked(column: Column, known: frozenset[str], letter: str = "") -> list[int]:
    """The stops whose cell has one of these words."""
    kinds = {cell for cell in set(column.cells) if words.terms(cell) & (known | {letter})}
    return [stop for stop, cell in enumerate(column.cells) if cell in kinds]


def _flagged(column: Column) -> list[int] | None:
    """The stops with a yes, if this is a column of yes and no."""
    answers = [folded(vocabulary.plain(cell)) for cell in column.cells]
    if not set(answers) <= _YES | _NO | {""}:
        return None
    return [stop for stop, answer in enumerate(answers) if answer in _YES]


def _depots(found: Found, names: Names) -> tuple[Column, list[int]] | None:
    for column in list(found["depot"]):
        depots = _flagged(column)
        if depots is None or (len(depots) == names.stops.size and names.are_named_in(column)):
            depots = _marked(column, words.DEPOT) if not all(column.cells) else None
        if not depots and all(map(names.knows, column.sample)) and _flagged(column) != []:
            depots = sorted({depot for _, depot in names.links(column)})
        if depots:
            found["depot"].remove(column)
            return column, depots
    for column in found["type"]:
        bases = _marked(column, words.BASE)
        depots = _marked(column, words.DEPOT | words.START) or (bases if len(bases) == 1 else [])
        if depots:
            return column, depots
    return None


def with_depot(stops: Instance, found: Found, names: Names) -> tuple[Instance, list[str]]:
    """The stops with the start and the end that a column marks, and the words that say so."""
    column, depots = _depots(found, names) or (None, [])
    said = [f"the depot {stops.label(depots[0])} from {listed([column])}"] if column else []
    end = None
    for own in found["type"]:
        if len(ends := _marked(own, words.END)) == 1:
            end = ends[0]
            depots = [depot for depot in depots if depot != end] or depots
            said = [f"the route's ends from {listed([own])}"]
    if column and depots[1:]:
        first, second = map(stops.label, depots[:2])
        guess(
            f"{listed([column])} marks {len(depots):,} depots, but there is one tour: it starts at "
            f"{first!r}, and visits {second!r} like any stop; remove the others, or say --start"
        )
    if not said:
        return stops, []
    return stops.routed(start=depots[0] if depots else None, end=end), said


def named_depot(stops: Instance) -> int | None:
    """The only stop that is called "Depot", or else the only one with that word in its name."""
    names = [vocabulary.all_words(name) for name in stops.names or ()]
    found = [stop for stop, own in enumerate(names) if len(own) == 1 and own[0] in words.DEPOT]
    found = found or [stop for stop, own in enumerate(names) if "depot" in own]
    return found[0] if len(found) == 1 else None


def _siblings(found: Found, names: Names) -> tuple[Pairs, list[Column]]:
    """Pairs from columns that name a stop's pickup or its delivery. Numbers there may be loads."""
    depot = names.stops.start or 0
    pairs_of: dict[Column, Pairs] = {}
    for role in ("pickup", "delivery"):
        for column in found[role]:
            is_numeric = column.mostly(numbers.looks_numeric)
            parts = [part for cell in column.sample for part in names.parts(cell)]
            if not names.are_named_in(column) or (is_numeric and not all(map(names.knows, parts))):
                continue
            links = [link for link in names.links(column) if not is_numeric or link[1] != depot]
            is_first = (role == "delivery") != bool(column.terms & {"for", "of"})
            pairs_of[column] = links if is_first else [(other, own) for own, other in links]
    agree = len(pairs_of) == 2 and len({frozenset(own) for own in pairs_of.values()}) == 1
    columns = [
        column
        for column in pairs_of
        if agree or column.terms & (_ID | words.PAIR) or not column.mostly(numbers.looks_numeric)
    ]
    return [pair for column in columns for pair in pairs_of[column]], columns


def _shipments(found: Found, names: Names) -> tuple[Pairs, list[Column]]:
    """Pairs from a column that says pickup or delivery, and one that says which belong together."""
    orders = [column for column in found[""] if column.terms & words.SHIPMENT]
    orders = [column for column in orders if not column.terms & (words.LOAD | words.DATE)]
    for kind in (*found["type"], *found[""], *found["pair"], *found["pickup"]):
        if len(set(kind.sample)) > 8:
            continue
        pickups, deliveries = _marked(kind, words.PICKUP, "p"), _marked(kind, words.DELIVERY, "d")
        if not pickups or not deliveries or set(pickups) & set(deliveries):
            continue
        for column in (one for one in (*found["pair"], *orders) if one is not kind):
            waiting = defaultdict(list)
            for stop in deliveries:
                waiting[folded(column.cells[stop])].append(stop)
            waiting.pop("", None)
            pairs = [
                (one, to) for one in pickups for to in waiting.get(folded(column.cells[one]), ())
            ]
            if not pairs and column in found["pair"] and names.are_named_in(column):
                links = names.links(column)
                pairs = [link if link[0] in pickups else (link[1], link[0]) for link in links]
            if pairs:
                return pairs, [kind, column]
        if kind in found["type"]:
            guess(
                f"{listed([kind])} has pickups and deliveries, but nothing pairs them, so they "
                "come in any order; --constraints pair=COLUMN names the column that does"
            )
    return [], []


def precedences(found: Found, names: Names, is_told: bool) -> tuple[Pairs, list[Column]]:
    """The pairs of an earlier and a later stop, and the columns that they come from.

    With `is_told`, the user named the columns, so their cells must be stops.
    """
    pairs, columns = _siblings(found, names)
    for role in ("after", "before"):
        for column in found[role]:
            if is_told or names.are_named_in(column):
                links = names.links(column)
                pairs += links if role == "before" else [(other, own) for own, other in links]
                columns.append(column)
    if not any(column in columns for column in (*found["pickup"], *found["delivery"])):
        more, sources = _shipments(found, names)
        pairs, columns = pairs + more, columns + sources
    return pairs, sorted(columns, key=lambda column: column.number)
