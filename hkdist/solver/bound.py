"""The Held-Karp bound on its own."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import _hkdist_core as core
import numpy as np

from hkdist.errors import InputError
from hkdist.formats.objects import as_instance, unstacked
from hkdist.instances.instance import Edges, Instance
from hkdist.instances.metrics import Floats, Ints
from hkdist.solver.multipliers import as_floats, check_multiplier_shape, check_multiplier_values
from hkdist.solver.reduction import reduce
from hkdist.solver.result import Route
from hkdist.solver.scaling import Scaled, scale

_NEGLIGIBLE = 1e-9  # of a bound


@dataclass(frozen=True)
class OneTree:
    """A minimum 1-tree: its Held-Karp bound, each city's degree, and its edges.

    For a stack of B instances, each field has a first axis of that length.
    """

    bound: Any
    """A float. It is infinite if the constraints admit no 1-tree, and then there are no edges,
    or in a stack edges of -1."""
    degrees: Ints
    edges: Ints


def check_symmetric(instance: Instance) -> None:
    """Refuses an instance that has no 1-trees: an asymmetric, a tiny or a scheduled one."""
    instance.check_plain("1-trees and their models")
    name = instance.name or "the instance"
    if instance.directed:
        raise InputError(f"1-trees need symmetric costs, and {name} is asymmetric")
    if instance.size < 3:
        raise InputError(f"1-trees need at least 3 cities, and {name} has {instance.size}")


def dense_graph(instance: Instance) -> core.DenseGraph:
    """The instance in the form on which the core takes many 1-trees quickly."""
    check_symmetric(instance)
    return core.DenseGraph(instance.allowed_costs(), instance.mandatory)


def _rounding(theta: Floats) -> float:
    """The most by which rounding sums with these multipliers can raise a bound."""
    return 4 * len(theta) * math.ulp(1.0) * float(np.abs(theta).sum())


def _valid_tree(tree_at: Callable[[Floats], OneTree], theta: Floats) -> OneTree:
    """Huge multipliers round the costs away, and a tree that is not minimal bounds nothing."""
    tree = tree_at(theta)
    if _rounding(theta) <= _NEGLIGIBLE * abs(tree.bound):
        return tree
    # Neither a common shift nor the special city's multiplier changes the bound.
    theta = theta - np.median(theta[1:])
    theta[0] = 0
    tree = tree_at(theta)
    if _rounding(theta) <= _NEGLIGIBLE * abs(tree.bound):
        return tree
    return replace(tree, bound=tree.bound - _rounding(theta))


def _dense_tree(graph: core.DenseGraph, theta: Floats) -> OneTree:
    [bound], degrees, edges = core.one_trees([graph], theta)
    return OneTree(float(bound), degrees, edges if bound < math.inf else edges[:0])


def one_trees(graphs: Sequence[core.DenseGraph], multipliers: Floats) -> tuple[Floats, Ints]:
    """Each graph's bound, and all cities' degrees. The cities' values come graph after graph."""
    multipliers = as_floats(multipliers)
    check_multiplier_shape(multipliers.shape, [graph.size for graph in graphs])
    multipliers = multipliers.reshape(-1)
    check_multiplier_values(multipliers)
    bounds, degrees, _ = core.one_trees(graphs, multipliers)
    first = 0
    for number, graph in enumerate(graphs):
        own = slice(first, first + graph.size)
        if _rounding(multipliers[own]) > _NEGLIGIBLE * abs(bounds[number]):
            tree = _valid_tree(partial(_dense_tree, graph), multipliers[own])
            bounds[number], degrees[own] = tree.bound, tree.degrees
        first = own.stop
    return bounds, degrees


def in_core(instance: Instance) -> Scaled:
    """A symmetric instance as the core's problem."""
    check_symmetric(instance)
    return scale(reduce(instance, Route()).symmetric)


def _one_tree_without_matrix(instance: Instance, theta: Floats) -> OneTree:
    """The core rounds the costs and the multipliers, in a way that keeps the bound valid."""
    scaled = in_core(instance)
    bound, edges = core.complete_one_tree(scaled.problem, theta / scaled.unit)
    degrees = np.bincount(edges.ravel(), minlength=instance.size)
    return OneTree(scaled.lower_bound(bound), degrees, edges)


def _stacked_trees(instances: Sequence[Instance], multipliers: Any) -> OneTree:
    count, size = len(instances), instances[0].size
    theta = np.zeros(count * size) if multipliers is None else as_floats(multipliers)
    check_multiplier_shape(theta.shape, [size] * count)
    trees = list(map(one_tree, instances, theta.reshape(count, size)))
    return OneTree(
        np.array([tree.bound for tree in trees]),
        np.stack([tree.degrees for tree in trees]),
        np.stack([tree.edges if len(tree.edges) else np.full((size, 2), -1) for tree in trees]),
    )


def one_tree(
    instance: Any,
    multipliers: Any = None,
    *,
    mandatory: Edges | None = None,
    forbidden: Edges | None = None,
) -> OneTree:
    """The minimum 1-tree under costs c[i, j] + multipliers[i] + multipliers[j].

    `instance` may be a stack of shape [B, N, 2] or [B, N, N], with multipliers of shape [B, N].
    """
    if stack := unstacked(instance):
        return _stacked_trees([one.constrained(mandatory, forbidden) for one in stack], multipliers)
    instance = as_instance(instance).constrained(mandatory, forbidden)
    theta = np.zeros(instance.size) if multipliers is None else as_floats(multipliers)
    check_multiplier_shape(theta.shape, [instance.size])
    theta = theta.reshape(-1)
    check_multiplier_values(theta)
    if instance.matrix is None and instance.size > core.MOST_MODEL_CITIES:
        return _valid_tree(partial(_one_tree_without_matrix, instance), theta)
    return _valid_tree(partial(_dense_tree, dense_graph(instance)), theta)


def held_karp_bound(instance: Instance) -> float:
    """HK*, from a long ascent; it is a valid bound, and in practice within 0.01% of the maximum."""
    scaled = in_core(instance)
    return scaled.lower_bound(core.held_karp(scaled.problem)[0])


def best_multipliers(instance: Instance) -> tuple[float, Floats]:
    """HK* and its multipliers. A common shift changes no bound, so their mean is made zero."""
    scaled = in_core(instance)
    bound, found = core.held_karp(scaled.problem)
    theta = np.array(found) * scaled.unit if found else np.zeros(instance.size)
    return scaled.lower_bound(bound), theta - theta.mean()
