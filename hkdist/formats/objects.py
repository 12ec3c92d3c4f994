"""Instances from other libraries' objects, without importing those libraries."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hkdist.errors import InputError, prefixed
from hkdist.formats.basics import costs, strays
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.documents import json_files
from hkdist.formats.planning import plan
from hkdist.formats.planning.second_files import with_second_files
from hkdist.formats.structures import keyed, records
from hkdist.formats.structures.arrays import read_array
from hkdist.formats.structures.networkx_graphs import read_graph
from hkdist.formats.structures.values import from_values
from hkdist.formats.tables import oversize
from hkdist.formats.tables.cells import rows_of
from hkdist.instances import checks
from hkdist.instances.instance import Instance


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
        is_named = not numbered and instance.size == len(index)
        return replace(instance, names=tuple(index)) if is_named else instance
    if len(frame) > oversize.head_length() and numbered:
        head = frame.iloc[: oversize.head_length()].astype(object).to_numpy().tolist()
        oversize.check_head(rows_of([header, *head]), options)
    lines = [header, *frame.astype(object).to_numpy().tolist()]
    if not numbered:
        titles = [str(frame.index.name or ""), *index]
        lines = [[title, *line] for title, line in zip(titles, lines, strict=True)]
    return records.from_lines(lines, options, None)


def from_frame(frame: Any) -> Instance:
    """Points, a matrix or legs, from a DataFrame that is read as a table in a file would be."""
    return plan.completed(_read_frame(frame, ReadOptions()), ReadOptions())


def from_graph(graph: Any) -> Instance:
    """The cities of a NetworkX graph, in the order of `graph.nodes`."""
    return plan.completed(read_graph(graph, ReadOptions()), ReadOptions())


def _read_sparse(matrix: Any, options: ReadOptions) -> Instance:
    if matrix.shape[0] != matrix.shape[-1] and matrix.shape[-1] <= 3:
        return read_array(matrix.toarray(), options)
    if options.one_way:
        entries = matrix.tocoo()
        checks.check_roads(matrix.shape[0], entries.row, entries.col, entries.data)
    dense, _ = checks.checked_matrix(matrix)
    if options.one_way:  # a lone triangle is then not mirrored
        stored = matrix.tocoo()
        listed = np.eye(len(dense), dtype=bool)
        listed[stored.row, stored.col] = True
        dense = np.where(listed, dense, np.inf)
    return costs.cost_instance(dense, replace(options, one_way=True), "from a sparse matrix")


def _read_mapping(mapping: dict[Any, Any], options: ReadOptions) -> Instance:
    """As the same JSON in a file, if it is a reply or a map, or has its stops under some key."""
    mapping, *others = json_files.parts(mapping)
    if others:
        raise InputError(f"this holds {len(others) + 1} instances; pass one, or use solve_all")
    if json_files.is_keyed(mapping):
        plain = {key: keyed.as_plain(own) for key, own in mapping.items()}
        return json_files.read_json(plain, options)
    if json_files.is_document(mapping):
        return json_files.read_json(mapping, options)
    return records.from_mapping(mapping, options)


def as_instance(source: Any, **options: Any) -> Instance:
    """The Instance for anything that `hkdist.solve` takes. Its `describe` says how it was read.

    Args:
        source: an array or tensor of points or costs; SciPy's sparse or condensed matrix; triples
            of origin, destination and cost; a DataFrame, a NetworkX graph, a dict or records.
        options: those of `hkdist.read`, such as `kind`, `degrees`, `costs` and `speed`; and
            `weight`, the attribute that holds the costs of a graph's edges.
    """
    settings = with_second_files(ReadOptions.of(options), as_second_source)
    instance = _read_object(source, settings)
    if instance is source:
        return plan.continued(instance, settings)
    return strays.warned_of_far_stops(plan.completed(instance, settings))


def instances_in(mapping: Mapping[Any, Any]) -> list[Any] | None:
    """A dict for each instance, if this is a batch of arrays or has several routes."""
    parts = json_files.parts(mapping)
    return None if parts[0] is mapping else parts


def as_second_source(source: Any, settings: ReadOptions) -> Instance:
    """The instance in an object that holds the costs or the times of other stops."""
    instance = _read_object(source, settings)
    return instance if instance is source else plan.completed(instance, settings)


def _read_object(source: Any, settings: ReadOptions) -> Instance:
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
        return _read_mapping(dict(source), settings)
    if hasattr(source, "__array__") or not isinstance(source, Iterable):
        return from_values(source, settings)
    values = list(source)
    if values and isinstance(values[0], dict):
        return json_files.read_json(values, settings)
    return from_values(values, settings)


def unstacked(source: Any) -> list[Instance] | None:
    """The instances in an array or tensor of shape [B, N, 2] or [B, N, N]. None for other input."""
    if getattr(source, "ndim", None) != 3:
        return None
    if not len(source):
        raise InputError("the stack holds no instances")
    instances = []
    for number, one in enumerate(source):
        with prefixed(f"instance {number} of the stack"):
            instances.append(as_instance(one, kind="points" if one.shape[1] == 2 else None))
    return instances
