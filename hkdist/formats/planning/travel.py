"""Gives the stops the costs and the travel times that the options name."""

from dataclasses import replace

from hkdist.errors import InputError
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.basics.units import Speed
from hkdist.formats.planning import joining
from hkdist.formats.planning.sheet import Column
from hkdist.instances.clock import DISTANCE_UNITS, TIME_UNITS, Clock
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats


def with_words(instance: Instance, *words: str) -> Instance:
    """With more in the line that says what was read."""
    return replace(instance, reading=", ".join(filter(None, [instance.reading, *words])))


def with_costs(stops: Instance, keys: list[Column] | None, options: ReadOptions) -> Instance:
    """The stops with the costs of the second file. They keep their positions, or take its own."""
    if options.costs is not None:
        costs, words = joining.aligned(stops, keys, options.costs, "costs")
        located = stops if stops.points is not None and stops.points.size else costs
        stops = replace(
            with_words(stops, words),
            names=stops.names or costs.names,
            metric=None,
            matrix=costs.matrix,
            integral=costs.integral,
            directed=costs.directed,
            cost_unit=costs.cost_unit,
            points=located.points,
            in_degrees=located.in_degrees,
        )
    if options.cost_unit and stops.cost_unit not in (None, options.cost_unit):
        raise InputError(f"the costs are in {stops.cost_unit}, not {options.cost_unit}")
    return replace(stops, cost_unit=options.cost_unit) if options.cost_unit else stops


def _unit(stated: str | None, options: ReadOptions) -> str | None:
    if stated and options.time_unit not in (None, stated):
        guess(
            f"the travel times say that they are in {stated}, so --time-unit {options.time_unit} "
            "holds only for times that are bare numbers"
        )
    return stated or options.time_unit


def _at_speed(
    stops: Instance, options: ReadOptions, needs_unit: bool
) -> tuple[Floats, str | None, str]:
    speed, distance = Speed.of(options.speed), stops.cost_unit
    if distance in TIME_UNITS:
        raise InputError(f"--speed needs distances, but the costs are times in {distance}")
    if distance is None and not (needs_unit or options.time_unit or speed.unit):
        return stops.costs() / speed.amount, None, f"a speed of {speed.amount:g}"
    if distance is None:
        distance = {"mph": "mi", "m/s": "m"}.get(speed.unit or "", "km")
        guess(f"for the speed, the costs are taken for {distance}; say --cost-unit m, km or mi")
    speed, unit = speed.beside(distance), options.time_unit or "min"
    times = stops.costs() * speed.seconds_for_one(distance) / TIME_UNITS[unit]
    return times, unit, f"a speed of {speed.amount:g} {speed.unit}"


def _given_times(
    stops: Instance, keys: list[Column] | None, options: ReadOptions, needs_unit: bool
) -> tuple[Floats, str | None, str]:
    if options.speed is not None:
        return _at_speed(stops, options, needs_unit)
    if not isinstance(options.times, Instance):  # an array, in the order of the stops
        times = stops.scheduled(times=options.times).times
        assert times is not None
        return times, options.time_unit, ""
    other, words = joining.aligned(stops, keys, options.times, "times")
    if other.cost_unit in DISTANCE_UNITS:
        raise InputError(
            f"the times are distances in {other.cost_unit}; give them as --costs, with a --speed"
        )
    return other.costs(), _unit(other.cost_unit, options), words


def time_unit_of(stops: Instance) -> str | None:
    """The unit of the travel times, whether they are the costs or not."""
    if stops.times is not None:
        return stops.clock.unit if stops.clock else None
    return stops.cost_unit if stops.cost_unit in TIME_UNITS else None


def with_times(
    stops: Instance, keys: list[Column] | None, options: ReadOptions, needs_unit: bool
) -> Instance:
    """The stops with their travel times and a clock. `needs_unit` is for windows that have one."""
    has_schedule = stops.windows is not None or stops.service is not None
    own = stops.clock.unit if stops.clock and has_schedule else None
    if options.times is not None or options.speed is not None:
        times, unit, words = _given_times(stops, keys, options, needs_unit or own is not None)
        stops = with_words(stops, words)
    elif stops.times is not None or stops.cost_unit in DISTANCE_UNITS:
        if own and stops.times is None:
            raise InputError("the costs are distances, so the windows need --times or a --speed")
        is_new = stops.times is not None and options.time_unit and time_unit_of(stops) is None
        return replace(stops, clock=Clock(TIME_UNITS[str(options.time_unit)])) if is_new else stops
    else:
        times, unit = None, _unit(stops.cost_unit, options)
        stops = replace(stops, cost_unit=unit)
    if own and unit and unit != own:
        times = (stops.costs() if times is None else times) * TIME_UNITS[unit] / TIME_UNITS[own]
    if not own and (unit or times is not None):
        stops = replace(stops, clock=Clock(TIME_UNITS[unit]) if unit else None)
    return stops.scheduled(times=times)
