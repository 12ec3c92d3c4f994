"""The ng-tour as a relaxation to learn: the bound under time windows and precedences."""

import math
from collections.abc import Sequence
from typing import Any

import _hkdist_core as core
import numpy as np

from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats
from hkdist.learning.relaxation import ONE_TREE, Relaxation
from hkdist.solver.multipliers import as_floats, check_multiplier_shape, check_multiplier_values
from hkdist.solver.windows.ng_tours import NgTours

MOST_TRAINING_STOPS = 250
CITY_FEATURES = core.STOP_FEATURES
EDGE_FEATURES = 2 * (core.STOP_LINK_FEATURES + 1)
"""Of the arc to a likely successor and of that from a likely predecessor, each with a strength."""


def _no_tour(instance: Instance) -> InputError:
    name = instance.name or "an instance"
    return InputError(f"{name} has no tour that keeps its windows and precedences")


class _NgTours(Relaxation):
    """The plain bound is that of the solver's own first multipliers."""

    # Narrow windows leave nearly no gap, and a share of that would drown all others in a mean.
    least_gap = 0.01

    def seen(self, instance: Instance) -> Instance:
        return instance

    def check(self, instance: Instance) -> None:
        if not instance.is_scheduled:
            raise InputError(
                f"{instance.name or 'the instance'} has no time windows or precedences, "
                "and this model is one for those"
            )

    def check_trainable(self, instance: Instance) -> None:
        if self.bound(instance) == math.inf:
            raise _no_tour(instance)

    def prepared(self, instance: Instance) -> NgTours:
        self.check(instance)
        return NgTours(instance)

    def bounds(self, prepared: Sequence[NgTours], multipliers: Floats) -> tuple[Floats, Floats]:
        check_multiplier_values(multipliers)
        parts = np.split(multipliers, np.cumsum([one.instance.size for one in prepared])[:-1])
        bounds, slopes = zip(*map(NgTours.evaluate, prepared, parts), strict=True)
        if math.inf in bounds:
            raise _no_tour(prepared[bounds.index(math.inf)].instance)
        return np.array(bounds), np.concatenate(slopes)

    def baselines(self, prepared: Sequence[NgTours], cities: int) -> Floats:
        """The plain bounds would take a walk each, which is most of a training's work."""
        return np.array([one.floor for one in prepared])

    def start(self, prepared: NgTours) -> Floats:
        return prepared.first_multipliers()

    def bound(self, instance: Instance, multipliers: Floats | None = None) -> float:
        tours = self.prepared(instance)
        values = tours.first_multipliers() if multipliers is None else as_floats(multipliers)
        check_multiplier_shape(values.shape, [instance.size])
        check_multiplier_values(values.ravel())
        return tours.evaluate(values.ravel())[0]

    def best_bound(self, instance: Instance) -> float:
        return self.best_multipliers(instance)[0]

    def best_multipliers(self, instance: Instance) -> tuple[float, Floats]:
        tours = self.prepared(instance)
        multipliers = tours.best_multipliers()
        return tours.evaluate(multipliers)[0], multipliers

    def span(self, instance: Instance, plain_bound: float) -> float:
        return instance.size * NgTours(instance).unit

    def features(self, instance: Instance, plain_bound: float) -> tuple[Any, Any, float]:
        tours = self.prepared(instance)
        if not tours.graph:
            raise _no_tour(instance)
        left, reached = tours.day.stops_of_cities
        onward = _as_matrix(tours.graph["successors"])[np.ix_(left, reached)]
        backward = _as_matrix(tours.graph["predecessors"])[np.ix_(reached, left)]
        cities = tours.graph["features"][left]
        return cities, np.concatenate([onward, backward], axis=2), tours.unit

    def near(self, instance: Instance, neighbours: int) -> np.ndarray:
        """The strongest links on either side, of the few that the core describes."""
        _, edges, _ = self.features(instance, 0)
        kept = np.eye(instance.size, dtype=bool)
        for strengths in (edges[..., 0], edges[..., EDGE_FEATURES // 2]):
            ranks = np.argsort(np.argsort(-strengths, kind="stable"))
            kept |= (ranks < neighbours) & (strengths > 0)
        return kept

    def predict(self, native: Any, instance: Instance) -> Floats:
        return NgTours(instance).proposed_by(native)


def _as_matrix(side: dict[str, Any]) -> np.ndarray:
    """[stop, peer] holds the link's strength and its features, and zeros where there is none."""
    stops = len(side["peers"]) // core.STOP_LINKS
    matrix = np.zeros((stops, stops, EDGE_FEATURES // 2), np.float32)
    rows = np.arange(stops).repeat(core.STOP_LINKS)
    matrix[rows, side["peers"]] = np.column_stack([side["strengths"], side["features"]])
    return matrix


NG_TOUR: Relaxation = _NgTours()


def relaxation_for(instance: Instance) -> Relaxation:
    """The one whose multipliers the solver uses on this instance."""
    return NG_TOUR if instance.is_scheduled else ONE_TREE
