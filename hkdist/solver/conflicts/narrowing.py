"""Narrows all that an instance demands down to a few things that cannot be had together.

What is kept has always been proved to leave no tour, so the work may end at any moment.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from hkdist.solver.conflicts.trials import Demands, OutOfTime, Trials
from hkdist.solver.request import Request
from hkdist.solver.windows.day import MOST_STOPS

_MOST_SUSPECTS = 10  # of single stops, and of pairs
_MOST_SCREENED_BY_PATHS = 200  # stops; more are screened by their direct roads


def narrowed(asked: Request, deadline: float) -> tuple[Trials, Demands | None]:
    """The fewest demands that were found in time to leave no tour; None if there was no time."""
    trials, found = Trials(asked, deadline), None
    with suppress(OutOfTime, KeyboardInterrupt):
        for fewer in _ever_fewer(trials) if asked.instance.size <= MOST_STOPS else ():
            found = fewer
    return trials, found


def _ever_fewer(trials: Trials) -> Iterator[Demands]:
    # In the order of the day, since stops that conflict are mostly close in time.
    stops = np.lexsort(trials.windows.T).tolist()
    limited = tuple(stop for stop in stops if np.isfinite(trials.windows[stop]).any())
    demands = everything = Demands(None, limited, trials.instance.before)
    for suspects in [*_suspects(trials), stops]:
        few = _within(everything, suspects, trials)
        if (few.stops or trials.ends) and trials.rule_out(few):
            demands = few
            yield demands
            break
    for part in ("stops", "before", "windows"):
        for fewer in _with_fewer(part, demands, trials):
            demands = fewer
            yield demands
    yield demands


def _within(demands: Demands, stops: Any, trials: Trials) -> Demands:
    """What the demands ask of these stops and of the route's ends."""
    kept = {*stops, *trials.ends}
    return Demands(
        tuple(stop for stop in stops if stop not in trials.ends),
        tuple(stop for stop in demands.windows if stop in kept),
        tuple(pair for pair in demands.before if kept.issuperset(pair)),
    )


def _with_fewer(part: str, demands: Demands, trials: Trials) -> Iterator[Demands]:
    """Tries to do without halves of one part, then quarters, and at last each single item."""
    items = getattr(demands, part) or ()
    width = len(items)
    while width:
        width, at = (width + 1) // 2, 0
        while at < len(items):
            rest = items[:at] + items[at + width :]
            if part == "stops":
                fewer = _within(demands, rest, trials)
            else:
                fewer = replace(demands, **{part: rest})
            if (fewer.stops != () or trials.ends) and trials.rule_out(fewer):
                items, demands = rest, fewer
                yield demands
            else:
                at += width
        width = 0 if width == 1 else width


def _suspects(trials: Trials) -> list[list[int]]:
    """Single stops and pairs that look impossible. They make the plainest reasons."""
    size, first = trials.instance.size, trials.first
    legs = trials.legs
    if size <= _MOST_SCREENED_BY_PATHS:
        legs = np.array([trials.quickest(stop) for stop in range(size)])
    legs = np.minimum(legs + trials.service[:, None], 1e300)
    np.fill_diagonal(legs, 0)
    opens, closes = trials.windows.T
    earliest = np.maximum(opens, trials.origin + (0 if first is None else legs[first]))
    last = first if trials.route.closed else trials.route.end
    latest = closes if last is None else np.minimum(closes, closes[last] - legs[:, last])
    delays = earliest[:, None] + legs - latest  # at the column's stop, after the row's
    for earlier, later in trials.instance.before:
        delays[later, earlier] = np.inf
    clashes = np.triu(np.minimum(delays, delays.T), 1)
    singles = [[stop] for stop in _worst(earliest - latest)]
    return singles + [list(divmod(cell, size)) for cell in _worst(clashes.ravel())]


def _worst(delays: Any) -> list[int]:
    late = np.flatnonzero(delays > 0)
    return list(late[np.argsort(-delays[late], kind="stable")[:_MOST_SUSPECTS]].tolist())
