"""Instances from other libraries' objects, without importing those libraries."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats import costs, records
from hkdist.formats.arrays import read_array
from hkdist.formats.networkx_graphs import read_graph
from hkdist.formats.options import ReadOptions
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
        return read_array(
            np.array([[np.nan if one is None else one for one in row] for row in values], float),
            options,
        )
    return read_array(checks.checked_matrix(values)[0], options)


def from_array(values: Any, kind: str | None = None) -> Instance:
    """Points, a matrix or legs, by `kind` or else by shape."""
    return from_values(values, ReadOptions(kind=kind))


def _read_frame(frame: Any, options: ReadOptions) -> Instance:
    header, index = list(map(str, frame.columns)), list(map(str, frame.index))
    numbered = index == [str(row) for row in range(len(index))]
    is_numeric = all(getattr(dtype, "kind", "O") in "biuf" for dtype in frame.dtypes)
    if is_numeric and sorted(header) == sorted(index) and len(set(index)) == len(index):
        column = {label: number for number, label in enumerate(header)}
        matrix = frame.iloc[:, [column[label] for label in index]].to_numpy(float, na_value=np.nan)
        if numbered:
            return from_values(matrix, options)
        instance = read_array(matrix, replace(options, kind="matrix"))
        return replace(instance, names=tuple(index))
    if is_numeric and header == [str(column) for column in range(len(header))]:
        instance = from_values(frame.to_numpy(float, na_value=np.nan), options)
        return (
            instance
            if numbered or instance.size != len(index)
            else replace(instance, names=tuple(index))
        )
    lines = [header, *frame.astype(object).to_numpy().tolist()]
    if not numbered:
        titles = [str(frame.index.name or ""), *index]
        lines = [[title, *line] for title, line in zip(titles, lines, strict=True)]
    return records.from_lines(lines, options, None)


def from_frame(frame: Any) -> Instance:
    """Points, a matrix or legs, from a DataFrame that is read as a table in a file would be."""
    return _read_frame(frame, ReadOptions())


def from_graph(graph: Any) -> Instance:
    """The cities of a NetworkX graph, in the order of `graph.nodes`."""
    return read_graph(graph, ReadOptions())


def _read_sparse(matrix: Any, options: ReadOptions) -> Instance:
    if matrix.shape[0] != matrix.shape[-1] and matrix.shape[-1] <= 3:
        return read_array(matrix.toarray(), options)
    dense, _ = checks.checked_matrix(matrix)
    if options.one_way:  # a lone triangle is then not mirrored
        stored = matrix.tocoo()
        listed = np.eye(len(dense), dtype=bool)
        listed[stored.row, stored.col] = True
        dense = np.where(listed, dense, np.inf)
    return costs.cost_instance(dense, replace(options, one_way=True), "from a sparse matrix")


def as_instance(source: Any, **options: Any) -> Instance:
    """The Instance for anything that `hkdist.solve` takes. Its `describe` says how it was read.

    Args:
        source: an array or tensor of points or costs; SciPy's sparse or condensed matrix; triples
            of origin, destination and cost; a DataFrame, a NetworkX graph, a dict or records.
        options: those of `hkdist.read`, such as `kind`, `degrees` and `missing`; and `weight`,
            the attribute that holds the costs of a graph's edges.
    """
    settings = ReadOptions.of(options)
    if hasattr(source, "is_directed") and hasattr(source, "edges"):
        return read_graph(source, settings)
    if settings.weight is not None:
        raise InputError("weight names an attribute of a NetworkX graph, and this is not one")
    if isinstance(source, Instance):
        return source
    if isinstance(source, str | os.PathLike):
        raise InputError(f"read the file first: hkdist.read({os.fspath(source)!r})")
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return _read_frame(source, settings)
    if hasattr(source, "tocoo"):
        return _read_sparse(source, settings)
    if isinstance(source, Mapping):
        return records.from_mapping(source, settings)
    is_array = hasattr(source, "__array__") or not isinstance(source, Iterable)
    return from_values(source if is_array else list(source), settings)
