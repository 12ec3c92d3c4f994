"""Turns what users pass into checked arrays, or says where it is wrong."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.instances import limits, metrics
from hkdist.instances.metrics import Floats, Ints

Locate = Callable[[int, int], str]


def _by_index(what: str) -> Locate:
    return lambda row, column: f"{what}[{row}, {column}]"


def _refuse(wrong: Any, values: Floats, locate: Locate, reason: str) -> None:
    if wrong.any():
        row, column = np.unravel_index(wrong.argmax(), wrong.shape)
        raise InputError(f"{locate(int(row), int(column))} is {values[row, column]:.15g}: {reason}")


def without_gradients(values: Any) -> Any:
    """A PyTorch tensor as a NumPy array. Anything else is left as it is."""
    if not hasattr(values, "detach"):
        return values
    tensor = values.detach().cpu()
    tensor = tensor.to_dense() if tensor.is_sparse else tensor
    return (tensor.double() if tensor.is_floating_point() else tensor).numpy()


def cheapest_roads(size: int, u: Any, v: Any, costs: Any) -> tuple[Ints, Floats]:
    """Each listed road once, as its place in the flat matrix, in order; and its lowest cost."""
    places, road = np.unique(np.asarray(u, np.int64) * size + v, return_inverse=True)
    lowest = np.full(len(places), np.inf)
    np.minimum.at(lowest, road, costs)
    return places, lowest


def check_roads(size: int, u: Any, v: Any, costs: Any) -> None:
    """Refuses one-way roads between too many cities, before their matrix takes any memory."""
    if size <= limits.MAX_ASYMMETRIC_CITIES:
        return
    real = np.isfinite(costs) & (u != v)
    there = cheapest_roads(size, u[real], v[real], costs[real])
    back = cheapest_roads(size, v[real], u[real], costs[real])
    if not all(map(np.array_equal, there, back)):
        limits.check_asymmetric_size(size)


def _check_directions(array: Any) -> None:
    """Refuses too large an asymmetric matrix before it is copied. Zeros may yet be mirrored."""
    if len(array) <= limits.MAX_ASYMMETRIC_CITIES or array.dtype.kind not in "iuf":
        return
    for start in range(0, len(array), 256):
        there, back = array[start : start + 256], array[:, start : start + 256].T
        if (((there < back) | (there > back)) & (there != 0) & (back != 0)).any():
            limits.check_asymmetric_size(len(array))


def _from_sparse(costs: Any) -> Floats:
    """Absent entries are missing edges. One triangle alone gives the same cost both ways."""
    if costs.shape[0] != costs.shape[-1]:
        raise InputError(f"a sparse cost matrix must be square, not of shape {costs.shape}")
    limits.check_city_count(costs.shape[0], limits.MAX_MATRIX_CITIES, "a matrix")
    entries = costs.tocoo(copy=True)
    entries.sum_duplicates()
    if costs.format in ("bsr", "dia"):  # these pad their blocks with zeros
        entries.eliminate_zeros()
    one_sided = (entries.row <= entries.col).all() or (entries.row >= entries.col).all()
    if not one_sided:
        check_roads(costs.shape[0], entries.row, entries.col, entries.data)
    matrix = np.full(costs.shape, np.inf)
    matrix[entries.row, entries.col] = entries.data
    return np.minimum(matrix, matrix.T) if one_sided else matrix


def _from_condensed(costs: Any) -> Any:
    size = (1 + math.isqrt(1 + 8 * len(costs))) // 2
    if size * (size - 1) // 2 != len(costs):
        raise InputError(
            f"{len(costs)} numbers in a row are not a condensed matrix, which has n(n - 1)/2; "
            "give a table of points or costs"
        )
    limits.check_city_count(size, limits.MAX_MATRIX_CITIES, "a matrix")
    matrix = np.zeros((size, size), costs.dtype)
    upper = np.tri(size, k=-1, dtype=bool).T
    matrix[upper] = costs
    return np.where(upper, matrix, matrix.T)


def _table(values: Any, what: str) -> Any:
    values = without_gradients(values)
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(values.astype(float), np.nan)
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"the rows of the {what} differ in length") from None
    if array.size == 0:
        raise InputError("there are no cities")
    if what == "costs" and array.ndim == 1 and array.dtype.kind in "iuf":
        return _from_condensed(array)
    if array.ndim != 2:
        raise InputError(f"the {what} must be a table of numbers, not of shape {array.shape}")
    return array


def _as_floats(array: Any, locate: Locate) -> Floats:
    if array.dtype.kind in "biuf":
        return array.astype(np.float64, order="C")
    numbers = np.empty(array.shape)
    for (row, column), value in np.ndenumerate(array):
        try:
            if array.dtype.kind != "O" or isinstance(value, str | bytes):
                raise TypeError
            numbers[row, column] = float(value)
        except (TypeError, ValueError, OverflowError):
            shown = str(value)[:40]
            raise InputError(f"{locate(row, column)} is {shown!r}: not a usable number") from None
    return numbers


def checked_matrix(
    costs: Any, locate: Locate | None = None, exact: bool = False
) -> tuple[Floats, bool]:
    """The costs with a zero diagonal, and whether they are integers that we can treat exactly.

    Integers out of that range are refused if they have an integer type, or with `exact`.
    """
    locate = locate or _by_index("costs")
    costs = _from_sparse(costs) if hasattr(costs, "tocoo") else costs
    array = _table(costs, "costs")
    if array.shape[0] != array.shape[1]:
        raise InputError(f"a cost matrix must be square, not {array.shape[0]} by {array.shape[1]}")
    limits.check_city_count(len(array), limits.MAX_MATRIX_CITIES, "a matrix")
    _check_directions(array)
    matrix = _as_floats(array, locate)
    np.fill_diagonal(matrix, 0)
    _refuse(np.isnan(matrix), matrix, locate, "write inf for a missing edge")
    size = np.where(matrix == np.inf, 0, np.abs(matrix))
    _refuse(size > limits.MAX_FLOAT, matrix, locate, f"the limit is ±{limits.MAX_FLOAT:g}")
    whole = bool((matrix == np.floor(matrix)).all())
    too_large = size > limits.MAX_INTEGER_COST
    typed = array.dtype.kind in "iu" or (not isinstance(costs, np.ndarray) and _all_ints(costs))
    if whole and (exact or typed or array.dtype.kind == "O"):
        reason = f"integer costs are limited to ±{limits.MAX_INTEGER_COST:.0e}"
        _refuse(too_large, matrix, locate, f"{reason}; write inf for a missing edge")
    return matrix, whole and not too_large.any()


def _all_ints(rows: Any) -> bool:
    """Whether nested lists hold only integers and infinities, which NumPy turns into floats."""
    return isinstance(rows, list | tuple) and all(
        isinstance(value, int | np.integer) or value == np.inf
        for row in rows
        for value in (row if np.iterable(row) else [row])
    )


def checked_points(points: Any, metric: str, locate: Locate | None = None) -> Floats:
    """The points as floats, if they suit the metric. `locate` words a position in errors."""
    locate = locate or _by_index("points")
    if metric not in metrics.DISTANCES:
        raise InputError(f"unknown metric {metric!r}; choose from {', '.join(metrics.DISTANCES)}")
    array = _table(points, "points")
    allowed = metrics.dimensions(metric)
    if array.shape[1] not in allowed:
        wanted = " or ".join(map(str, allowed))
        raise InputError(f"{metric} needs {wanted} coordinates a city, not {array.shape[1]}")
    limits.check_city_count(len(array), limits.MAX_POINTS, "coordinates")
    array = _as_floats(array, locate)
    usable = np.abs(array) <= limits.MAX_FLOAT
    _refuse(~usable, array, locate, f"coordinates must be numbers within ±{limits.MAX_FLOAT:g}")
    if metric == "great_circle":
        reason = "latitude must be within ±90 and longitude within ±360"
        _refuse(np.abs(array) > (90, 360), array, locate, reason)
    elif metric not in metrics.FLOAT_METRICS:
        reach = limits.MAX_INTEGER_COST / (100 if metric.startswith("XRAY") else array.shape[1])
        if np.ptp(array, axis=0).max() > reach:
            offset = np.abs(array - np.median(array, axis=0))
            reason = f"with integer distances, coordinates may spread over {reach:.3g} at most"
            _refuse(offset == offset.max(), array, locate, reason)
    return array


def checked_city(city: Any, size: int, what: str) -> int:
    """The city's position as an int. `what` names it in errors."""
    try:
        if isinstance(city, bool):
            raise TypeError
        position = operator.index(city)
    except TypeError:
        raise InputError(f"{what} must be a city's position, not {city!r}") from None
    if not 0 <= position < size:
        raise InputError(f"{what} is {position}, but the cities are 0 to {size - 1}")
    return position


def checked_closed(size: int, closed: Any, start: int | None, end: int | None) -> bool:
    """Whether a route with these ends is a closed tour."""
    returns = end is None or end == start
    if closed not in (None, True, False):
        raise InputError(f"closed must be True or False, not {closed!r}")
    if closed and not returns:
        raise InputError(
            "a closed tour ends where it starts: leave out end, or ask for an open path"
        )
    if closed is not None and not closed and end is not None and end == start and size > 1:
        raise InputError("an open path cannot start and end at the same city")
    return returns if closed is None else bool(closed)


def checked_edges(edges: Any, size: int, what: str) -> Ints:
    """The edges as an array of pairs of positions. `what` names them in errors."""
    try:
        array = np.asarray(edges if isinstance(edges, np.ndarray) else list(edges or ()))
    except (TypeError, ValueError):
        raise InputError(f"{what} edges must be pairs of city positions") from None
    if array.size == 0:
        return np.empty((0, 2), np.int64)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind not in "iu":
        raise InputError(f"{what} edges must be pairs of city positions")
    wrong = ((array < 0) | (array >= size)).any(axis=1) | (array[:, 0] == array[:, 1])
    if wrong.any():
        edge = tuple(array[wrong.argmax()].tolist())
        raise InputError(f"{what} edge {edge} must join two different cities from 0 to {size - 1}")
    return array.astype(np.int64)


def checked_tour(tour: Any, size: int, what: str) -> list[int]:
    """A permutation of the cities. The first city may be repeated at the end."""
    try:
        cities = list(tour)
    except TypeError:
        raise InputError(f"{what} must be a list of city positions") from None
    # City by city, the check of a long tour would overrun a time limit.
    if set(map(type, cities)) != {int} or min(cities) < 0 or max(cities) >= size:
        cities = [checked_city(city, size, f"a city of {what}") for city in cities]
    if len(cities) == size + 1 and cities[0] == cities[-1]:
        cities.pop()
    if len(cities) != size or len(set(cities)) != size:
        visits = f"{len(cities)} visits to {len(set(cities))} cities"
        raise InputError(f"{what} must visit each of the {size} cities once, but has {visits}")
    return cities
