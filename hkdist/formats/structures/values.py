"""Arrays and lists of any values, from Python or from JSON."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.structures import records
from hkdist.formats.structures.arrays import read_array
from hkdist.instances import checks
from hkdist.instances.instance import Instance


def from_values(values: Any, options: ReadOptions) -> Instance:
    """From an array, or from a list of rows or of records."""
    values = checks.without_gradients(values)
    if isinstance(values, list | tuple):
        if values and all(isinstance(row, Mapping) for row in values):
            return records.from_records(values, options)
        values = [checks.without_gradients(row) for row in values]
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("the rows differ in length") from None
    if array.dtype.names:
        return records.from_lines([array.dtype.names, *array.tolist()], options, None)
    if array.dtype.kind in "biuf":
        return read_array(values, options)
    if array.ndim != 2:
        raise InputError(f"cannot make an instance of {type(values).__name__}: it is not a table")
    if any(isinstance(value, str) for row in values for value in row):
        return records.from_lines(values, options, None)
    is_square = array.shape[0] == array.shape[1] > 3
    if options.kind == "points" or not (is_square or options.kind == "matrix"):
        return read_array(checks.checked_points(values, "euclidean"), options)
    if options.missing_marks or all(value is None for value in array.diagonal()):
        filled = [[np.nan if one is None else one for one in row] for row in values]
        return read_array(np.array(filled, float), options)
    return read_array(checks.checked_matrix(values)[0], options)
