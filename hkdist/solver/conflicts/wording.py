"""A conflict in words, with the user's names and clock."""

import math
from collections.abc import Sequence

from hkdist.errors import in_a_row
from hkdist.instances.clock import Clock
from hkdist.instances.instance import Instance
from hkdist.solver.conflicts.trials import Demands, Trials
from hkdist.solver.result import Conflict

MOST_NAMED = 8


def _listed(items: Sequence[str], word: str = "and") -> str:
    if len(items) > MOST_NAMED + 1:
        items = [*items[:MOST_NAMED], f"{len(items) - MOST_NAMED:,} more"]
    return in_a_row(items, word)


def _name(instance: Instance, stop: int) -> str:
    label = instance.label(stop)
    return f"stop {label}" if label.lstrip("+-").isdecimal() else label


def named(instance: Instance, stops: Sequence[int], word: str = "and") -> str:
    """Such as "Mill and Farm", or "stop 3 or stop 7"."""
    return _listed([_name(instance, stop) for stop in stops], word)


def in_words(trials: Trials, demands: Demands) -> Conflict:
    """What cannot be had, how each order of one or two stops fails, and what is asked of them."""
    instance, before = trials.instance, list(demands.before)
    involved = {*demands.windows, *(stop for pair in before for stop in pair)}
    if demands.stops is None:
        stops = sorted(involved)
        sentences = [_on_true_roads(trials, stops)]
    else:
        stops = sorted(demands.stops or involved or trials.ends)
        how = {1: "", 2: " both"}.get(len(stops), " all")
        sentences = [f"{named(instance, stops)} cannot{how} be served in time."]
        sentences += _failures(trials, demands)
    if before:
        orders = [f"{_name(instance, u)} before {_name(instance, v)}" for u, v in before]
        sentences.append(f"The order must have {_listed(orders)}.")
    if len(demands.windows) > 1 or len(sentences) == 1 + bool(before):
        sentences += _windows(trials, demands.windows)
    reason = " ".join(f"S{own[1:]}" if own.startswith("stop ") else own for own in sentences)
    return Conflict(stops, reason, sorted(demands.windows), before)


def _on_true_roads(trials: Trials, stops: list[int]) -> str:
    instance = trials.instance
    fixed = [kind for kind in ("mandatory", "forbidden") if len(getattr(instance, kind))]
    roads = "the roads that there are" + (f" and the {_listed(fixed)} edges" if fixed else "")
    if not stops:
        return f"With {roads}, no tour visits each stop once, whatever the windows and the order."
    return (
        f"With {roads}, no tour that visits each stop once does what is asked for "
        f"{named(instance, stops)}."
    )


def _windows(trials: Trials, stops: Sequence[int]) -> list[str]:
    def hours(stop: int) -> str:
        ends = zip(("from", "until"), trials.windows[stop].tolist(), strict=True)
        limits = [f"{word} {_time(trials, time)}" for word, time in ends if math.isfinite(time)]
        return " ".join([_name(trials.instance, stop), "is open", *limits])

    return [f"{_listed([hours(stop) for stop in stops])}."] if stops else []


def _time(trials: Trials, time: float) -> str:
    clock = trials.instance.clock or Clock()
    return clock.text(time, with_seconds=round(time * (clock.seconds or 0)) % 60 != 0)


def _failures(trials: Trials, demands: Demands) -> list[str]:
    """For up to two stops, where each order that the precedences allow comes too late."""
    stops = list(demands.stops or ())
    if len(stops) > 2:
        return []
    orders = [stops]
    if len(stops) == 2:
        orders = [own for own in (stops, stops[::-1]) if (own[1], own[0]) not in demands.before]
    return [text for order in orders if (text := _failure(trials, demands, order))]


def _failure(trials: Trials, demands: Demands, order: list[int]) -> str | None:
    instance, first = trials.instance, trials.first
    last = first if trials.route.closed else trials.route.end
    way = [stop for stop in (first, *order, last) if stop is not None]
    now, served = trials.origin, list[int]()
    for stop in way:
        opens, closes = (
            trials.windows[stop].tolist() if stop in demands.windows else (-math.inf, math.inf)
        )
        if served:
            now += trials.service[served[-1]] + trials.quickest(served[-1])[stop]
        if now == math.inf:
            return f"No road leads from {_name(instance, served[-1])} to {_name(instance, stop)}."
        if now > closes and not math.isclose(now, closes, rel_tol=1e-14):
            lead = f"Starting at {_time(trials, trials.origin)}"
            if between := [own for own in served if own != first]:
                lead += f" and serving {' and then '.join(_name(instance, u) for u in between)}"
            verb = "be back at" if served and stop == first else "reach"
            return (
                f"{lead}, the vehicle cannot {verb} {_name(instance, stop)} before "
                f"{_time(trials, now)}, but it closes at {_time(trials, closes)}."
            )
        now = max(now, opens)
        served.append(stop)
    return None
