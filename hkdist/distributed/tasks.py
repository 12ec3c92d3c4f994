"""What the actors run. Each task is a pure function of its arguments, so it can be run twice."""

import time
from collections.abc import Sequence
from dataclasses import astuple, replace
from typing import TYPE_CHECKING, Any

from hkdist.instances.datasets import Generated, loaded
from hkdist.instances.instance import Instance
from hkdist.learning.model import Architecture, Model
from hkdist.learning.quality import Yardstick, model_bound
from hkdist.learning.subgraphs import Subgraph
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import Result
from hkdist.solver.rollout import Records, extract_subgraphs, record_choices
from hkdist.solver.search import Outcome, Search

if TYPE_CHECKING:
    from hkdist.learning.networks import Shard, Vector

Portable = Generated | Instance
Example = tuple[Portable, Subgraph | None]

_networks: dict[tuple[Any, ...], Any] = {}


def rollout(
    source: Portable, options: SolverOptions, count: int, model: Model | None, seed: int
) -> list[Subgraph]:
    return [
        Subgraph.of(node) for node in extract_subgraphs(loaded(source), options, count, model, seed)
    ]


def choices(
    source: Portable, options: SolverOptions, nodes: int, most: int, seed: int
) -> dict[str, Records]:
    return record_choices(loaded(source), options, nodes, most, seed)


def gradient(architecture: Architecture, weights: "Vector", examples: Sequence[Example]) -> "Shard":
    # Here, because actors that only solve start seconds sooner without PyTorch.
    from hkdist.learning import networks

    key = astuple(architecture)
    if key not in _networks:
        networks.use_one_thread()
        networks.tune_for_gradients()
        _networks[key] = networks.build_network(architecture)
    networks.assign(_networks[key], weights)
    instances = [node.applied_to(loaded(root)) if node else loaded(root) for root, node in examples]
    return networks.shard_gradient(_networks[key], instances)


def yardstick(source: Portable) -> Yardstick:
    return Yardstick.of(loaded(source))


def validation_bounds(model: Model, sources: Sequence[Portable]) -> list[tuple[float, float]]:
    """For each instance, the bound of a single shot and that of the whole model."""
    bounds = []
    for instance in map(loaded, sources):
        whole = model_bound(model, instance)
        several = model.architecture.trees > 1
        bounds.append((model_bound(model.looking_at(1), instance) if several else whole, whole))
    return bounds


def solve(
    source: Portable, options: SolverOptions, model: Any, upper_bound: float | None, seed: int
) -> Result:
    search = Search(
        instance=loaded(source), options=options, model=model, upper_bound=upper_bound, seed=seed
    )
    return replace(search.run(), certificate=None)


def search_part(search: Search) -> Outcome:
    return replace(search, started=time.perf_counter()).explore()
