"""The Held-Karp bound on its own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import _hkdist_core as core
import numpy as np

from hkdist.errors import InputError
from hkdist.formats.objects import as_instance
from hkdist.instances.instance import Edges, Instance
from hkdist.instances.metrics import Floats, Ints
from hkdist.solver.reduction import reduce
from hkdist.solver.result import Route
from hkdist.solver.scaling import Scaled, scale


@dataclass(frozen=True)
class OneTree:
    """A minimum 1-tree: its Held-Karp bound, each city's degree, and its edges."""

    bound: float
    """Infinite, with no edges, if the constraints admit no 1-tree."""
    degrees: Ints
    edges: Ints


def check_symmetric(instance: Instance) -> None:
    """Refuses an instance that has no 1-trees: an asymmetric or a tiny one."""
    name = instance.name or "the instance"
    if instance.directed:
        raise InputError(f"1-trees need symmetric costs, and {name} is asymmetric")
    if instance.size < 3:
        raise InputError(f"1-trees need at least 3 cities, and {name} has {instance.size}")


def dense_graph(instance: Instance) -> core.DenseGraph:
    """The instance in the form on which the core takes many 1-trees quickly."""
    check_symmetric(instance)
    return core.DenseGraph(instance.allowed_costs(), instance.mandatory)


def one_trees(graphs: Sequence[core.DenseGraph], multipliers: Floats) -> tuple[Floats, Ints]:
    """Each graph's bound, and all cities' degrees. The cities' values come graph after graph."""
    bounds, degrees, _ = core.one_trees(graphs, multipliers)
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


def one_tree(
    instance: Any,
    multipliers: Any = None,
    *,
    mandatory: Edges | None = None,
    forbidden: Edges | None = None,
) -> OneTree:
    """The minimum 1-tree under costs c[i, j] + multipliers[i] + multipliers[j]."""
    instance = as_instance(instance).constrained(mandatory, forbidden)
    try:
        theta = np.zeros(instance.size) if multipliers is None else np.asarray(multipliers, float)
    except (TypeError, ValueError):
        raise InputError("the multipliers must be numbers") from None
    if theta.shape != (instance.size,):
        raise InputError(
            f"expected {instance.size} multipliers, not an array of shape {theta.shape}"
        )
    if not (usable := np.abs(theta) < 1e200).all():
        raise InputError(f"multiplier {usable.argmin()} is {theta[usable.argmin()]}")
    if instance.matrix is None and instance.size > core.MOST_MODEL_CITIES:
        return _one_tree_without_matrix(instance, theta)
    [bound], degrees, edges = core.one_trees([dense_graph(instance)], theta)
    return OneTree(float(bound), degrees, edges if bound < math.inf else edges[:0])


def held_karp_bound(instance: Instance) -> float:
    """HK*, from a long ascent; it is a valid bound, and in practice within 0.01% of the maximum."""
    scaled = in_core(instance)
    return scaled.lower_bound(core.held_karp_bound(scaled.problem))
