"""An instance's windows, times, precedences and route as the named arrays of a labelled set."""

from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.instances.instance import Instance

WINDOWS, SERVICE, TIMES = "time_windows", "service_times", "travel_times"
BEFORE, ROUTE = "precedences", "route"
NAMES = (WINDOWS, SERVICE, TIMES, BEFORE, ROUTE)
_FREE = -1


def arrays_of(instance: Instance) -> dict[str, Any]:
    """Nothing for a plain instance. The route is whether it is closed, its start and its end."""
    if instance.is_plain:
        return {}
    ends = [_FREE if stop is None else stop for stop in (instance.start, instance.end)]
    arrays = {
        WINDOWS: instance.windows,
        SERVICE: instance.service,
        TIMES: instance.times,
        BEFORE: np.array(instance.before, np.int64) if instance.before else None,
        ROUTE: np.array([instance.closed, *ends], np.int64),
    }
    return {name: array for name, array in arrays.items() if array is not None}


def _shaped(arrays: dict[str, Any], name: str, *shape: int) -> Any:
    if name not in arrays:
        return None
    try:
        array = arrays[name].reshape(shape)
    except ValueError:
        raise InputError(f"{name} has {arrays[name].size} numbers, which do not fit") from None
    if name not in (BEFORE, ROUTE):
        return array
    if not ((array == np.floor(array)) & (np.abs(array) < 2**31)).all():
        raise InputError(f"{name} must hold the positions of cities")
    return array.astype(np.int64).tolist()


def with_arrays(instance: Instance, arrays: dict[str, Any]) -> Instance:
    """The instance with what `arrays_of` gave. The arrays may be flat."""
    size = instance.size
    instance = instance.scheduled(
        windows=_shaped(arrays, WINDOWS, size, 2),
        service=_shaped(arrays, SERVICE, size),
        times=_shaped(arrays, TIMES, size, size),
        before=_shaped(arrays, BEFORE, -1, 2),
    )
    if ROUTE not in arrays:
        return instance
    closed, start, end = (None if own == _FREE else own for own in _shaped(arrays, ROUTE, 3))
    return instance.routed(start=start, end=end, closed=closed)
