"""The relaxations whose multipliers a network can learn. They need no PyTorch."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np

from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats
from hkdist.learning.positions import positions
from hkdist.solver import bound, reduction, rollout

CITY_FEATURES, EDGE_FEATURES = 6, 3


class Relaxation(Protocol):
    """A lower bound with a multiplier for each city. It holds no state, and is sent to actors."""

    extract_subgraphs: Callable[..., list[Instance]] | None = None
    """The rollout that gives search nodes to train on, if there is one."""
    least_gap: float = 0
    """In spans: the smallest gap of which a share is taken."""

    def seen(self, instance: Instance) -> Instance:
        """What a network sees of a user's instance. The other methods take this form."""

    def check(self, instance: Instance) -> None:
        """Refuses an instance to which the relaxation does not apply."""

    def check_trainable(self, instance: Instance) -> None:
        """Also refuses one that has no finite bound."""

    def prepared(self, instance: Instance) -> Any:
        """The instance in the form that `bounds` takes."""

    def bounds(self, prepared: Sequence[Any], multipliers: Floats) -> tuple[Floats, np.ndarray]:
        """Each instance's bound, and its gradient. Values by city run instance after instance."""

    def baselines(self, prepared: Sequence[Any], cities: int) -> Floats:
        """The bounds from which the loss counts a gain. By default, those at multipliers zero."""
        return self.bounds(prepared, np.zeros(cities))[0]

    def start(self, prepared: Any) -> Floats | None:
        """The multipliers that a network on a graph corrects, unless they are zero."""
        return None

    def bound(self, instance: Instance, multipliers: Floats | None = None) -> float:
        """One bound, at any size. Without multipliers, it is the plain bound."""

    def best_bound(self, instance: Instance) -> float:
        """The bound after a long ascent."""

    def best_multipliers(self, instance: Instance) -> tuple[float, Floats]:
        """That bound, and the multipliers that give it."""

    def span(self, instance: Instance, plain_bound: float) -> float:
        """What divides a gain in the loss. By default, the bound above its cheapest edges."""
        cheapest = np.where(np.eye(instance.size, dtype=bool), np.inf, instance.costs()).min()
        return plain_bound - instance.size * cheapest

    def features(self, instance: Instance, plain_bound: float) -> tuple[Any, Any, float]:
        """Arrays [city, feature] and [city, city, feature], and the length that is their unit."""

    def near(self, instance: Instance, neighbours: int) -> np.ndarray:
        """A sparse graph: [i, j] is true if i hears from j. By default, the cheapest edges."""
        costs = instance.allowed_costs()
        kept = np.zeros(costs.shape, bool)
        np.put_along_axis(kept, np.argsort(costs, kind="stable")[:, :neighbours], True, axis=1)
        kept &= np.isfinite(costs)
        kept[*instance.mandatory.T] = True
        np.fill_diagonal(kept, True)
        return kept | kept.T

    def predict(self, native: Any, instance: Instance) -> Floats:
        """The multipliers of a network in the core's form, in the instance's own units."""


class _OneTrees(Relaxation):
    """Held and Karp's bound. Directed costs are split, so each such city has two multipliers."""

    extract_subgraphs = staticmethod(rollout.extract_subgraphs)
    seen = staticmethod(reduction.as_symmetric)
    check = staticmethod(bound.check_symmetric)
    prepared = staticmethod(bound.dense_graph)
    best_bound = staticmethod(bound.held_karp_bound)
    best_multipliers = staticmethod(bound.best_multipliers)

    def check_trainable(self, instance: Instance) -> None:
        if not len(bound.one_tree(instance).edges):
            name = instance.name or "an instance"
            raise InputError(f"{name} has no tour: its edges admit no 1-tree")

    def bounds(self, prepared: Sequence[Any], multipliers: Floats) -> tuple[Floats, np.ndarray]:
        bounds, degrees = bound.one_trees(prepared, multipliers)
        return bounds, degrees - 2

    def bound(self, instance: Instance, multipliers: Floats | None = None) -> float:
        return bound.one_tree(instance, multipliers).bound

    def features(self, instance: Instance, plain_bound: float) -> tuple[Any, Any, float]:
        size = instance.size
        apart = ~np.eye(size, dtype=bool)
        costs, allowed = instance.costs(), instance.allowed_costs()
        least = costs.min(where=apart, initial=np.inf)
        mean_edge = max(plain_bound / size - least, 0.0)
        unit = mean_edge or 1.0

        edges = np.zeros((size, size, EDGE_FEATURES), np.float32)
        edges[..., 0] = np.where(apart & np.isfinite(costs), (costs - least) / unit, 0)
        edges[..., 1] = apart & np.isinf(allowed)
        u, v = instance.mandatory.T
        edges[u, v, 2] = edges[v, u, 2] = 1
        # Mean distances grow as the root of the size.
        remoteness = edges[..., 0].sum(axis=1) / (size - 1) ** 1.5
        cities = np.column_stack(
            [
                positions(instance),
                3 * (remoteness - remoteness.mean()),
                3 * ((allowed.min(axis=1) - least) / unit - 0.7),
                np.isfinite(allowed).sum(axis=1) / (size - 1),
                np.arange(size) == 0,
            ]
        )
        return cities, edges, mean_edge

    def predict(self, native: Any, instance: Instance) -> Floats:
        scaled = bound.in_core(instance)
        return native.predict(scaled.problem) * scaled.unit


ONE_TREE: Relaxation = _OneTrees()
