"""A table's service times, with their unit."""

import re
import statistics

import numpy as np

from hkdist.formats.basics import numbers, times, units
from hkdist.formats.basics.guesses import guess
from hkdist.formats.planning.sheet import Column, listed
from hkdist.instances.clock import TIME_UNITS
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats

_TOO_LONG = 4 * 3600  # for the usual visit, in seconds
_TWO_PARTS = re.compile(r"[0-9]+:[0-9]{2}")


def stated_unit(column: Column) -> str | None:
    """The unit that the user or the heading gives. Cells such as "0:10" count as minutes."""
    has_own = any(times.parse_duration(cell) is not None for cell in column.sample)
    return column.unit or units.time_unit_in(column.heading) or ("min" if has_own else None)


def _likely_unit(column: Column, usual: float, general: str | None) -> str:
    """That of bare numbers beside clock times, where `general` is that of the travel times."""
    if general == "min":
        return general
    if general == "h" and usual < 3:
        unit = "h"
    else:
        unit = "s" if usual >= (60 if general == "s" else _TOO_LONG / 60) else "min"
    guess(
        f"the service times in {listed([column])} are taken for {unit}; put their unit in the "
        f"heading, or say --constraints 'service={column.title}:{unit}'"
    )
    return unit


def _written_out(column: Column) -> dict[str, float]:
    """The seconds in each cell that is more than a number."""
    parsed = {cell: times.parse_duration(cell) for cell in set(column.cells)}
    seconds = {cell: own for cell, own in parsed.items() if own is not None}
    short = {cell: own for cell, own in seconds.items() if _TWO_PARTS.fullmatch(cell) and own}
    is_said = re.search(r"(?i)(?<![h:])\bm+:ss", column.heading)
    if short and (is_said or statistics.median(short.values()) >= _TOO_LONG):
        if not is_said:
            guess(f"{listed([column])} is taken for minutes and seconds; write it as h:mm:ss")
        seconds |= {cell: own / 60 for cell, own in short.items()}
    return seconds


def read_service(
    column: Column, stops: Instance, target: str | None, general: str | None, is_shared: bool
) -> Floats:
    """How long each stop takes.

    Args:
        column: where that stands.
        stops: the instance.
        target: the unit to give them in, or None if no time has a unit.
        general: the unit of other times that are bare numbers.
        is_shared: whether the windows are bare numbers too, so that all have one unit.
    """
    seconds = _written_out(column)
    bare, decimal = {"": 0.0}, column.decimal_in(column.cells)
    for stop, cell in enumerate(column.cells):
        if cell not in seconds and cell not in bare:
            value = numbers.parse(cell, decimal)
            if value is None:
                raise column.fault(stops, stop, "is no service time such as 10, 10 min or 0:10")
            bare[cell] = value
    if target is None:
        return np.array([bare[cell] for cell in column.cells])
    unit = stated_unit(column) or (general if is_shared else None)
    if unit is None:
        positive = [bare[cell] for cell in column.cells if bare[cell] > 0]
        unit = _likely_unit(column, statistics.median(positive), general) if positive else target
    if unit != target:
        bare = {cell: own * TIME_UNITS[unit] / TIME_UNITS[target] for cell, own in bare.items()}
    values = bare | {cell: own / TIME_UNITS[target] for cell, own in seconds.items()}
    return np.array([values[cell] for cell in column.cells])
