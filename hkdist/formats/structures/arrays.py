"""Arrays of numbers: points, a cost matrix, or legs."""

from dataclasses import replace
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import costs, degrees
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables.cells import rows_of
from hkdist.formats.tables.columns import headings, leg_columns
from hkdist.formats.tables.leg_table import read_legs
from hkdist.instances import checks, limits
from hkdist.instances.instance import Instance


def _is_whole(array: Any) -> bool:
    return bool(np.isfinite(array).all() and (array == np.floor(array)).all())


def _has_id_column(array: Any) -> bool:
    """Whether the first of three columns numbers the rows."""
    if array.shape[1] != 3 or len(array) < 4 or not _is_whole(first := array[:, 0].astype(float)):
        return False
    rises = np.diff(first)
    shuffled = (np.diff(np.sort(first)) == 1).all()
    return bool(shuffled or ((rises > 0).all() and not _is_whole(array[:, 1:])))


def _are_legs(array: Any) -> bool:
    if array.shape[1] != 3 or not _is_whole(ends := array[:, :2]) or ends.min() < 0:
        return False
    if len(array) > limits.MAX_POINTS and len(np.unique(ends)) > limits.MAX_MATRIX_CITIES:
        return False  # too many for either, and points are refused sooner
    loops = array[ends[:, 0] == ends[:, 1]]
    return not loops[:, 2].any() and leg_columns.form_a_graph(list(map(tuple, ends.tolist())))


def _as_legs(array: Any, options: ReadOptions) -> Instance:
    if array.ndim != 2 or array.shape[1] < 3 or not _is_whole(array[:, :2]):
        raise InputError("legs need three columns: two cities' numbers, and a cost")
    rows = rows_of([int(u), int(v), *rest] for u, v, *rest in array.tolist())
    table = leg_columns.legs_of(None, rows, (0, 1), options)
    return read_legs(table, replace(options, decimal="."))


def _as_points(values: Any, array: Any, options: ReadOptions) -> Instance:
    names, reading = None, "from an array of points"
    if options.columns and array.ndim == 2:
        values = array[:, headings.column_numbers([""] * array.shape[1], options.columns)]
    elif options.kind is None and array.ndim == 2 and _has_id_column(array):
        guess(
            "the first column is taken for the cities' numbers; say --columns 2,3 if it is, "
            "or --kind points if it is a third coordinate"
        )
        values, names = array[:, 1:], [int(number) for number in array[:, 0]]
        reading = "from an array of numbered points"
    instance = Instance.from_points(values, names=names)
    assert instance.points is not None
    if (globe := degrees.in_degrees(instance.points, options)) is not None:
        instance = Instance.from_points(globe, metric="great_circle", names=names)
    return replace(instance, reading=reading)


def _as_matrix(values: Any, array: Any, options: ReadOptions) -> Instance:
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        array = checks.checked_matrix(values)[0]  # condensed, or an error
    elif not options.missing_marks:
        checks.checked_matrix(values)  # it knows from their type whether they are integers
    if array.shape == np.shape(values):
        array = np.ma.filled(np.ma.asarray(values, float), np.nan)
    return costs.cost_instance(array, options, "from a cost matrix")


def _kind_by_shape(array: Any) -> str:
    if array.ndim != 2:
        return "matrix" if array.ndim == 1 else "points"
    rows, width = array.shape
    if rows == width and (width == 2 or (width == 3 and array.diagonal().any())):
        raise InputError(
            f"a {rows} by {width} array may hold points or costs: use "
            "Instance.from_points or Instance.from_matrix, or --kind for a file"
        )
    if rows == width or width > 3:
        return "matrix"
    if not _are_legs(array):
        return "points"
    if not leg_columns.is_complete(list(map(tuple, array[:, :2].tolist()))):
        guess("the rows are taken for legs; say which with --kind legs or --kind points")
    return "legs"


def read_array(values: Any, options: ReadOptions) -> Instance:
    """The instance in an array of numbers, by the kind in the options or else by its shape."""
    array = np.asarray(values)
    if array.size == 0:
        raise InputError("there are no cities")
    kind = options.kind or ("points" if options.columns else _kind_by_shape(array))
    if kind == "legs":
        return _as_legs(array, options)
    return (_as_matrix if kind == "matrix" else _as_points)(values, array, options)
