"""Turns a caller's scores for edges into hints: each city's best few edges, the best first."""

from contextlib import suppress
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats, Ints

HINTS_PER_CITY = 5


def as_scores(values: Any, what: str) -> Floats:
    """A new array from a list, an array or a tensor, in which NaN is the lowest score."""
    if hasattr(values, "detach") and not values.is_complex():  # a torch tensor
        values = values.detach().cpu().double().numpy()
    with suppress(TypeError, ValueError, OverflowError, RuntimeError):
        if not np.iscomplexobj(values):
            scores = np.asarray(values, float)
            return np.where(np.isnan(scores), -np.inf, scores)
    raise InputError(f"{what} must be real numbers, and this {type(values).__name__} is not")


def hints_from(given: Any, instance: Instance) -> Ints:
    """`given` is a square matrix, dense or sparse, or a tuple of edges and their scores."""
    if isinstance(given, tuple) and len(given) == 2:
        edges, scores = _listed(given[0], given[1], instance.size)
    elif hasattr(given, "tocoo"):
        _check_square(given.shape, instance.size)
        entries = given.tocoo()
        edges, scores = _listed(np.c_[entries.row, entries.col], entries.data, instance.size)
    else:
        edges, scores = _best_of_rows(as_scores(given, "edge_scores"), instance)
    useful = (edges[:, 0] != edges[:, 1]) & (scores > -np.inf)
    edges = edges[useful][np.argsort(-scores[useful], kind="stable")]
    edges = _without_repeats(edges if instance.directed else np.sort(edges, axis=1))
    if instance.directed:
        ranks = np.column_stack([_ranks(edges[:, 0]), _ranks(edges[:, 1])])
    else:
        ranks = _ranks(edges.ravel()).reshape(-1, 2)
    return edges[(ranks < HINTS_PER_CITY).any(axis=1)]


def _check_square(shape: tuple[int, ...], size: int) -> None:
    if tuple(shape) != (size, size):
        raise InputError(
            f"edge_scores must be a {size} x {size} matrix or a tuple (edges, scores), "
            f"not an array of shape {tuple(shape)}"
        )


def _listed(pairs: Any, values: Any, size: int) -> tuple[Ints, Floats]:
    edges = as_scores(pairs, "the edges of edge_scores")
    scores = as_scores(values, "edge_scores")
    if not edges.size:
        edges = edges.reshape(0, 2)
    if edges.shape[1:] != (2,) or scores.shape != edges.shape[:1]:
        raise InputError(
            "edge_scores needs edges of shape (m, 2) and scores of shape (m,), "
            f"not {edges.shape} and {scores.shape}"
        )
    is_city = (edges >= 0) & (edges < size) & (edges == np.floor(edges))
    if not is_city.all():
        row = int(is_city.all(axis=1).argmin())
        raise InputError(f"edge {row} of edge_scores does not join two cities from 0 to {size - 1}")
    return edges.astype(np.int64), scores


def _best_of_rows(matrix: Floats, instance: Instance) -> tuple[Ints, Floats]:
    """The matrix's lowest score, which is a heat map's background, gives no hint."""
    size = instance.size
    _check_square(matrix.shape, size)
    np.fill_diagonal(matrix, np.inf)
    matrix[matrix == matrix.min()] = -np.inf
    np.fill_diagonal(matrix, -np.inf)
    if not instance.directed:
        matrix = np.maximum(matrix, matrix.T)
    few = min(HINTS_PER_CITY, size)
    columns = np.argpartition(matrix, -few, axis=1)[:, -few:].ravel()
    rows = np.repeat(np.arange(size), few)
    return np.column_stack([rows, columns]), matrix[rows, columns]


def _without_repeats(edges: Ints) -> Ints:
    return edges[np.sort(np.unique(edges, axis=0, return_index=True)[1])]


def _ranks(cities: Ints) -> Ints:
    """For each entry, how often its city has come before."""
    order = np.argsort(cities, kind="stable")
    ranks = np.empty(len(cities), np.int64)
    ranks[order] = np.arange(len(cities)) - np.searchsorted(cities[order], cities[order])
    return ranks
