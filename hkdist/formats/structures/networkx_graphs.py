"""NetworkX graphs, read without importing that library."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import degrees, units, vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.structures import key_words, keyed
from hkdist.formats.tables.columns import headings
from hkdist.instances import checks, limits
from hkdist.instances.instance import Instance

_POSITION_KEYS = ("pos", "position", "coord", "coords", "coordinates", "xy")


def _placed(graph: Any, options: ReadOptions) -> Instance | None:
    """The nodes as points, if they carry positions."""
    nodes = dict(graph.nodes(data=True))
    keys = list(dict.fromkeys(key for data in nodes.values() for key in data))
    layout = headings.recognise(list(map(str, keys)))
    pairs = [key for key in _POSITION_KEYS if key in keys]
    used = [keys[axis] for axis in layout.axes] if layout else pairs[:1]
    if not used:
        return None
    if lacking := [node for node, data in nodes.items() if not all(key in data for key in used)]:
        raise InputError(f"node {lacking[0]!r} has no position, although others have")
    values = [[data[key] for key in used] if layout else data[used[0]] for data in nodes.values()]
    metric = layout.metric if layout else "euclidean"
    points = checks.checked_points(values, metric)
    globe = degrees.in_degrees(points, options, "lon,lat") if metric == "euclidean" else None
    if globe is not None:
        metric, points = "great_circle", globe
    reading = f"from the nodes' {' and '.join(map(str, used))}"
    return replace(Instance.from_points(points, metric=metric, names=nodes), reading=reading)


def _weight_key(edges: list[tuple[Any, Any, Any]], options: ReadOptions) -> Any:
    """The attribute that holds the costs; None if no edge has a number."""
    given = {key: value for _, _, data in edges for key, value in data.items() if value is not None}
    if options.weight is not None:
        if options.weight not in given:
            raise InputError(f"no edge has an attribute {options.weight!r}")
        return options.weight
    if "weight" in given:
        return "weight"
    numeric = [key for key, one in given.items() if isinstance(one, Real) and type(one) is not bool]
    named = [key for key in numeric if vocabulary.has(str(key), vocabulary.COST)]
    if len(numeric) > 1 and not named:
        raise InputError(
            f"the edges have {', '.join(map(str, numeric))}; name their cost with weight="
        )
    if len(named) != 1 and numeric:
        guess(f"the edges' {(named or numeric)[0]!r} is taken for their cost; name it with weight=")
    return next(iter(named or numeric), None)


def _cost(u: Any, v: Any, weight: Any) -> float:
    try:
        cost = float(weight)
    except (TypeError, ValueError, OverflowError):
        cost = np.nan
    if np.isnan(cost):
        raise InputError(f"edge ({u!r}, {v!r}) has weight {weight!r}, which is not a number")
    return cost


def _times(graph: Any, edges: list[tuple[Any, Any, Any]], key: Any) -> Any:
    """The matrix of one attribute of the edges."""
    position = {node: index for index, node in enumerate(graph.nodes)}
    matrix = np.full((len(position), len(position)), np.inf)
    for u, v, data in edges:
        ends = position[u], position[v]
        matrix[ends] = min(matrix[ends], _cost(u, v, data.get(key)))
    return matrix if graph.is_directed() else np.minimum(matrix, matrix.T)


def read_graph(graph: Any, options: ReadOptions) -> Instance:
    """The costs, with what the attributes of the nodes, the edges and the graph state."""
    edges = [edge for edge in graph.edges(data=True) if edge[0] != edge[1]]
    cost = _weight_key(edges, options)
    instance = _read_costs(graph, edges, cost, options)
    if options.constraints is False:
        return instance
    nodes = [
        {key: own for key, own in data.items() if key_words.is_beside(key) or key == "type"}
        for _, data in graph.nodes(data=True)
    ]
    keys = {**getattr(graph, "graph", {}), "nodes": nodes}
    others = dict.fromkeys(
        key for _, _, data in edges for key in data if key not in (cost, "weight")
    )
    timed = [key for key in others if units.names_a_time(str(key)) and not key_words.is_beside(key)]
    timed += [key for key in others if key == "duration"]
    if timed and any(map(key_words.is_about_stops, {key for own in (keys, *nodes) for key in own})):
        keys[timed[0]] = _times(graph, edges, timed[0])
    key_words.warn_of(
        [key for key in others if key_words.is_beside(key) and key not in timed], "attribute"
    )
    return keyed.with_keys(instance, keys, options, costs=str(cost))


def _read_costs(
    graph: Any, edges: list[tuple[Any, Any, Any]], key: Any, options: ReadOptions
) -> Instance:
    """Cities in the order of `graph.nodes`.

    An edge costs its weight, or else the distance between its ends' positions, or else 1. Nodes
    with positions and no edges at all are points, with a way between any two.
    """
    placed = _placed(graph, options) if key is None else None
    if placed and not edges:
        return placed
    if key is None and not placed and any(data for _, _, data in edges):
        raise InputError("the graph's edges have attributes, but none is a number called 'weight'")
    nodes = list(graph.nodes)
    limits.check_city_count(len(nodes), limits.MAX_MATRIX_CITIES, "a graph")
    if graph.is_directed():
        limits.check_asymmetric_size(len(nodes))
    position = {node: index for index, node in enumerate(nodes)}
    ends = np.array([(position[u], position[v]) for u, v, _ in edges], int).reshape(-1, 2).T
    weights: Any = [1 if key is None else data.get(key) for _, _, data in edges]
    reading = "from a graph, each edge costing 1" if key is None else f"from a graph's {key!r}"
    if placed:
        weights, reading = placed.cost(*ends), f"{placed.reading}, along the graph's edges"
    matrix = np.full((len(nodes), len(nodes)), np.inf)
    values = [_cost(u, v, weight) for (u, v, _), weight in zip(edges, weights, strict=True)]
    np.minimum.at(matrix, tuple(ends), values)
    if not graph.is_directed():
        matrix = np.minimum(matrix, matrix.T)
    exact = all(isinstance(weight, int | np.integer) for weight in weights)
    checks.checked_matrix(matrix, lambda i, j: f"edge ({nodes[i]!r}, {nodes[j]!r})", exact)
    instance = Instance.from_matrix(matrix, names=nodes)
    return replace(instance, directed=graph.is_directed(), reading=reading)
