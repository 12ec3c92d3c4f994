"""Instances from arrays, DataFrames and NetworkX graphs, without importing those libraries."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats import headings
from hkdist.instances import checks, limits
from hkdist.instances.instance import Instance


def from_array(values: Any, kind: str | None = None) -> Instance:
    """Points or a matrix, by `kind` or else by shape."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("the rows differ in length") from None
    if kind is None and array.ndim == 2:
        rows, width = array.shape
        small_square = rows == width and width in (2, 3)
        if small_square and (array.dtype.kind not in "iuf" or width == 2 or array.diagonal().any()):
            raise InputError(
                f"a {rows} by {width} array may hold points or costs: use "
                "Instance.from_points or Instance.from_matrix, or --kind for a file"
            )
        kind = "matrix" if rows == width or width > 3 else "points"
    return Instance.from_matrix(values) if kind == "matrix" else Instance.from_points(values)


def from_frame(frame: Any) -> Instance:
    """A matrix if the rows and columns carry the same labels, else points by column name."""
    header = [str(label) for label in frame.columns]
    index = [str(label) for label in frame.index]
    numbered = index == [str(row) for row in range(len(index))]
    if sorted(header) == sorted(index) and len(set(index)) == len(index):
        costs = frame.iloc[:, [header.index(label) for label in index]].to_numpy()
        return from_array(costs) if numbered else Instance.from_matrix(costs, names=index)
    layout = headings.recognise(header)
    if layout is None:
        if len(header) == len(index) > 3 and numbered:
            return Instance.from_matrix(frame.to_numpy(), names=header)
        if len(header) != 2:
            raise InputError(
                "a DataFrame needs columns x and y, or latitude and longitude, or the same "
                f"labels on its rows and columns; it has {', '.join(header[:8])}"
            )
        layout = headings.Layout((0, 1), "euclidean", None)
    points = checks.checked_points(
        frame.iloc[:, list(layout.axes)].to_numpy(),
        layout.metric,
        lambda row, axis: f"row {index[row]}, column {header[layout.axes[axis]]}",
    )
    names = None if numbered else index
    if layout.names is not None:
        names = list(frame.iloc[:, layout.names])
    return Instance.from_points(points, metric=layout.metric, names=names)


def from_graph(graph: Any) -> Instance:
    """Cities in the order of `graph.nodes`. Edges cost their "weight", or 1 if none has any."""
    position = {node: index for index, node in enumerate(graph.nodes)}
    limits.check_city_count(len(position), limits.MAX_MATRIX_CITIES, "a graph")
    edges = [edge for edge in graph.edges(data="weight") if edge[0] != edge[1]]
    weighted = any(weight is not None for _, _, weight in edges)
    if not weighted and any(data for _, _, data in graph.edges(data=True)):
        raise InputError("the graph's edges have attributes, but none is called 'weight'")
    matrix = np.full((len(position), len(position)), np.inf)
    for u, v, weight in edges:
        try:
            cost = float(weight if weighted else 1)
        except (TypeError, ValueError, OverflowError):
            cost = np.nan
        if np.isnan(cost):
            raise InputError(f"edge ({u!r}, {v!r}) has weight {weight!r}, which is not a number")
        i, j = position[u], position[v]
        matrix[i, j] = min(matrix[i, j], cost)
    if not graph.is_directed():
        matrix = np.minimum(matrix, matrix.T)
    nodes = list(position)
    exact = all(isinstance(weight, int | np.integer) for _, _, weight in edges)
    checks.checked_matrix(matrix, lambda i, j: f"edge ({nodes[i]!r}, {nodes[j]!r})", exact)
    return replace(Instance.from_matrix(matrix, names=nodes), directed=graph.is_directed())


def as_instance(source: Any) -> Instance:
    """The Instance for anything that `hkdist.solve` takes."""
    if isinstance(source, Instance):
        return source
    if isinstance(source, str | os.PathLike):
        raise InputError(f"read the file first: hkdist.read({os.fspath(source)!r})")
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return from_frame(source)
    if hasattr(source, "is_directed") and hasattr(source, "edges"):
        return from_graph(source)
    return from_array(source)
