"""The last step of every reading: it joins the second files, and obeys a table's constraints."""

from dataclasses import replace

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.planning import order, roles, service, travel, unobeyed
from hkdist.formats.planning.hours import Hours, hours_among, read_windows
from hkdist.formats.planning.sheet import Column, columns_of, listed
from hkdist.instances.clock import DISTANCE_UNITS, TIME_UNITS, Clock
from hkdist.instances.instance import Instance


def _lack_of_times(stops: Instance, hours: Hours) -> str | None:
    """What would give travel times that the table's own times can be compared with."""
    if stops.times is None and stops.cost_unit in DISTANCE_UNITS:
        return "give --speed KM/H, or travel times with --costs FILE or --times FILE"
    if travel.time_unit_of(stops) is not None or not hours.need_a_clock:
        return None
    if stops.times is not None:
        raise InputError(
            f"{listed(hours.columns)} hold clock times, so the travel times need a unit; "
            "say --time-unit s, min or h"
        )
    return "say --time-unit s, min or h if the costs are times, or else give --speed or --times"


def _scheduled(
    stops: Instance, hours: Hours, stay: Column | None, stated: str | None, options: ReadOptions
) -> Instance:
    """`stated` is a unit that the columns give."""
    unit = travel.time_unit_of(stops)
    is_real = unit is not None
    general = options.time_unit or (unit if options.speed is None else None)
    if unit is None and stated:
        unit = general = stated
        source = "costs" if stops.times is None else "times"
        guess(f"the {source} are taken for travel times in {unit}; say --time-unit, or --speed")
    clock, is_shared = Clock(TIME_UNITS[unit] if unit else None), False
    if hours.columns:
        windows, own = read_windows(hours, stops, general, is_real)
        if own.seconds and clock.seconds and own.seconds != clock.seconds:
            windows = windows * own.seconds / clock.seconds
        clock, is_shared = replace(own, seconds=clock.seconds), not own.is_time_of_day
        general = own.unit if is_shared else general
        if np.isfinite(windows).any() and windows.any():  # all zeros stand for none
            stops = stops.scheduled(windows=windows)
            stops = travel.with_words(stops, f"windows from {listed(hours.columns)}")
    if stay and (spans := service.read_service(stay, stops, unit, general, is_shared)).any():
        stops = travel.with_words(stops.scheduled(service=spans), f"service from {listed([stay])}")
    return replace(stops, clock=clock if unit else None)


def _with_times(
    stops: Instance, found: roles.Found, keys: list[Column] | None, options: ReadOptions
) -> tuple[Instance, list[Column]]:
    """The stops with travel times, windows and service, and the columns that this dealt with."""
    hours, stay = hours_among(found), next(iter(found["service"]), None)
    stated = hours.unit or (service.stated_unit(stay) if stay else None)
    stops = travel.with_times(stops, keys, options, bool(stated) or hours.need_a_clock)
    columns = [*hours.columns, *([stay] if stay else [])]
    if not columns or stops.table is None:
        return stops, []
    if remedy := _lack_of_times(stops, hours):
        what = " and ".join(["windows"] * bool(hours.columns) + ["service times"] * bool(stay))
        guess(
            f"the {what} in {listed(columns)} are left out, since no travel time is known; "
            f"to make them count, {remedy}"
        )
        return replace(stops, table=replace(stops.table, waiting=options.roles)), columns
    timing = tuple(column.number for column in columns)
    stops = replace(stops, table=replace(stops.table, waiting=None, timing=timing))
    if stops.start is None:
        stops = replace(stops, start=order.named_depot(stops) or None)
    return _scheduled(stops, hours, stay, stated, options), columns


def _keys(columns: list[Column], given: roles.Found) -> list[Column] | None:
    """The columns by which a second file may know the stops. None joins it by position."""
    return columns if "name" not in given else [] if given["name"] else None


def _free(stops: Instance, columns: list[Column]) -> list[Column]:
    used = stops.table.used if stops.table else ()
    return [column for column in columns if column.number not in used]


def completed(stops: Instance, options: ReadOptions) -> Instance:
    """What a reader found, with the second files and with all that its table states.

    The `costs` and `times` of the options have been read already.
    """
    table = stops.table
    is_bare = table is None or max(map(len, table.rows)) <= len(table.used)
    if is_bare and options.constraints is None and not options.tells_of_travel:
        return stops
    if options.roles and table is None:
        raise InputError("--constraints names columns, but this is no table with a row a stop")
    columns = columns_of(stops, options.decimal)
    given = roles.chosen(columns, options.roles)
    if given.get("name"):
        names = (cell or str(stop) for stop, cell in enumerate(given["name"][0].cells))
        stops = replace(stops, names=tuple(names))
    keys = _keys(columns, given)
    stops = travel.with_costs(stops, keys, options)
    if options.constraints is False:
        return travel.with_times(stops.unscheduled(), keys, options, needs_unit=False)

    found, known = roles.find(_free(stops, columns), given), order.Names(stops, columns)
    stops, words = order.with_depot(stops, found, known)
    stops, timing = _with_times(travel.with_words(stops, *words), found, keys, options)
    known.stops = stops
    pairs, ordering = order.precedences(found, known, bool({"after", "before"} & given.keys()))
    if pairs:
        stops = travel.with_words(stops.scheduled(before=pairs), f"order from {listed(ordering)}")
        if stops.start is None:
            stops = replace(stops, start=order.named_depot(stops) or None)
    unobeyed.warn(found, timing + ordering, known)
    return stops


def continued(stops: Instance, options: ReadOptions) -> Instance:
    """An instance that was read before, with travel times for which its windows may be waiting."""
    if options.roles:
        raise InputError("the columns of constraints are chosen when the table is read")
    if options.constraints is False:
        stops = stops.unscheduled()
    if not options.tells_of_travel:
        return stops
    waiting = stops.table.waiting if stops.table and options.constraints is not False else None
    columns = columns_of(stops, options.decimal)
    given = roles.chosen(columns, waiting or ())
    keys = _keys(columns, given)
    stops = travel.with_costs(stops, keys, options)
    if waiting is None:
        return travel.with_times(stops, keys, options, needs_unit=False)
    found = roles.find(_free(stops, columns), given)
    return _with_times(stops, found, keys, replace(options, constraints=waiting))[0]
