"""The table of the kinds of model. No other module tells them apart by name."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import _hkdist_core as core
import numpy as np

from hkdist.instances.instance import Instance
from hkdist.learning.ng_relaxation import MOST_TRAINING_STOPS, NG_TOUR
from hkdist.learning.positions import positions
from hkdist.learning.relaxation import ONE_TREE, Relaxation
from hkdist.solver.hooks import ASCENT, MULTIPLIERS, POLICY, WINDOWS
from hkdist.solver.windows.day import MOST_STOPS


@dataclass(frozen=True, kw_only=True)
class Kind:
    """One choice of `model=`. What needs PyTorch is given by name, and imported only to train."""

    role: str = MULTIPLIERS
    builder: str | None
    """Makes the PyTorch network from an Architecture. None if the user names a class."""
    native: Callable[[Any, Any], Any] | None = None
    """Makes the core's form from a Model and an Instance. Without it, PyTorch runs the model."""
    objective: str = "hkdist.training.bound_objective:BoundObjective"
    relaxation: Relaxation = ONE_TREE
    most_cities: float = core.MOST_MODEL_CITIES
    most_cities_in_training: float = core.MOST_MODEL_CITIES
    most_trees: int = 1
    fixed_size: tuple[int, int] | None = None
    """The width and the layers, if the core's form allows no others."""
    needs_dgl: bool = False


def _native_attention(model: Any, instance: Instance) -> core.MultiplierModel:
    usable = instance.size <= core.MOST_MODEL_CITIES
    spots = positions(instance) if usable else np.zeros((0, 2), np.float32)
    return core.attention_model(model.weights, spots)


@lru_cache(maxsize=8)  # converting the weights would take as long as a small solve
def _price_network(model: Any) -> core.PriceNetwork:
    return core.PriceNetwork(model.weights, model.architecture.trees)


KINDS = {
    "hierarchical": Kind(
        builder="hkdist.learning.hierarchical:HierarchicalNetwork",
        native=lambda model, _: core.hierarchical_model(model.weights, model.architecture.trees),
        most_cities=math.inf,
        most_trees=1000,
    ),
    "egat": Kind(
        builder="hkdist.learning.attention:AttentionNetwork",
        native=_native_attention,
        needs_dgl=True,
    ),
    "policy": Kind(
        role=POLICY,
        builder="hkdist.learning.policy:PolicyNetwork",
        native=lambda model, _: core.Policy(model.weights),
        objective="hkdist.training.policy_objective:PolicyObjective",
        most_cities=math.inf,
        fixed_size=(core.POLICY_WIDTH, 1),
    ),
    "ascent": Kind(
        role=ASCENT,
        builder="hkdist.learning.networks:rule_network",
        native=lambda model, _: core.RuleWeights(model.weights["rule"]),
        objective="hkdist.training.ascent_objective:AscentObjective",
        most_cities=math.inf,
        most_cities_in_training=math.inf,
        fixed_size=(1, 1),
    ),
    "paper": Kind(builder="hkdist.learning.paper_network:PaperNetwork", needs_dgl=True),
    "custom": Kind(builder=None),
    "windows": Kind(
        role=WINDOWS,
        builder="hkdist.learning.windows_network:WindowsNetwork",
        native=lambda model, _: _price_network(model),
        relaxation=NG_TOUR,
        most_cities=MOST_STOPS,
        most_cities_in_training=MOST_TRAINING_STOPS,
        most_trees=20,
    ),
    "custom_windows": Kind(
        role=WINDOWS,
        builder=None,
        relaxation=NG_TOUR,
        most_cities=MOST_STOPS,
        most_cities_in_training=MOST_TRAINING_STOPS,
    ),
}
