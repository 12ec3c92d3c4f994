"""What the actors run. Each task is a pure function of its arguments, so it can be run twice."""

import time
import zlib
from collections.abc import Sequence
from dataclasses import astuple, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hkdist.datasets.patches import PATCH_CITIES, patch
from hkdist.datasets.splits import Generated, loaded
from hkdist.instances.instance import Instance
from hkdist.learning.evolution import rule_gradient
from hkdist.learning.gap_closed import ReferenceBounds, model_bound
from hkdist.learning.model import Architecture, Model
from hkdist.learning.relaxation import ONE_TREE, Relaxation
from hkdist.learning.shard import Shard
from hkdist.learning.subgraphs import Subgraph
from hkdist.solver.options import SolverOptions
from hkdist.solver.recorded_root import RecordedRoot, Rule
from hkdist.solver.result import Result, Route
from hkdist.solver.rollout import Records, record_choices
from hkdist.solver.search import Outcome, Search
from hkdist.user_code import UserCode

if TYPE_CHECKING:
    from hkdist.learning.networks import Vector
    from hkdist.learning.own_loss import OwnLoss

Portable = Generated | Instance
Example = tuple[Portable, Subgraph | None]

_networks: dict[tuple[Any, ...], Any] = {}


def rollout(
    source: Portable,
    options: SolverOptions,
    count: int,
    model: Model | None,
    seed: int,
    relaxation: Relaxation = ONE_TREE,
) -> list[Subgraph]:
    """The first `count` search nodes of an instance, as training examples."""
    extract, root = relaxation.extract_subgraphs, relaxation.seen(loaded(source))
    nodes = extract(root, options, count, model, seed) if extract else []
    return [Subgraph.of(node) for node in nodes]


def choices(
    source: Portable, options: SolverOptions, nodes: int, most: int, seed: int
) -> dict[str, Records]:
    """What the search chose in its first nodes and how it turned out, to train a policy on."""
    return record_choices(loaded(source), options, nodes, most, seed)


def gradient(
    architecture: Architecture,
    weights: "Vector",
    examples: Sequence[Example],
    code: UserCode | None = None,
    relative: bool = True,
    seed: int = 0,
    own_loss: "OwnLoss | None" = None,
) -> Shard:
    """The loss of some examples and its gradient, at the given weights."""
    # Here, because actors that only solve start seconds sooner without PyTorch.
    from hkdist.learning import networks

    key = (repr(astuple(architecture)), code, seed)
    if key not in _networks:
        networks.use_one_thread()
        networks.tune_for_gradients()
        _networks.clear()
        _networks[key] = networks.build_network(architecture, seed, code)
    networks.assign(_networks[key], weights)
    relaxation = architecture.kind.relaxation
    roots = [relaxation.seen(loaded(root)) for root, _ in examples]
    instances = [
        node.applied_to(root) if node else root
        for root, (_, node) in zip(roots, examples, strict=True)
    ]
    # Any actor must draw the same dropout for this shard at this step.
    draws = zlib.crc32(roots[0].name.encode(), zlib.crc32(weights.tobytes()))
    with networks.seeded(draws), networks.without_denormals():
        return networks.shard_gradient(_networks[key], instances, relative, relaxation, own_loss)


def ascent_gradient(rule: Rule, examples: Sequence[tuple[Portable, int]]) -> Shard:
    """Records the root of each instance, and takes the gradient there with the given seed."""
    shards = []
    for source, seed in examples:
        random = np.random.default_rng(seed)
        root = RecordedRoot(ONE_TREE.seen(patch(loaded(source), PATCH_CITIES, random)))
        shards.append(rule_gradient(root, rule, random))
    return sum(shards[1:], start=shards[0])


def reference_bounds(source: Portable, relaxation: Relaxation = ONE_TREE) -> ReferenceBounds:
    """The two bounds that a model's bound on this instance is measured between."""
    return ReferenceBounds.of(relaxation.seen(loaded(source)), relaxation)


def validation_bounds(model: Model, sources: Sequence[Portable]) -> list[tuple[float, float]]:
    """For each instance, the bound of a single shot and that of the whole model."""
    bounds = []
    for instance in map(model.architecture.kind.relaxation.seen, map(loaded, sources)):
        whole = model_bound(model, instance)
        several = model.architecture.trees > 1
        bounds.append((model_bound(model.looking_at(1), instance) if several else whole, whole))
    return bounds


def gaps_closed(source: Portable, models: Sequence[Model]) -> list[float]:
    """The share of one instance's gap that each model closes. They share one relaxation."""
    relaxation = models[0].architecture.kind.relaxation
    instance = relaxation.seen(loaded(source))
    reference = ReferenceBounds.of(instance, relaxation)
    return [reference.gap_closed(model_bound(model, instance)) for model in models]


def bound_figures(source: Portable, models: Sequence[Model]) -> list[dict[str, float]]:
    """Each model's bound on one instance, and its time. They share one relaxation."""
    relaxation = models[0].architecture.kind.relaxation
    instance = relaxation.seen(loaded(source))
    relaxation.check_trainable(instance)
    began = time.perf_counter()
    reference = ReferenceBounds.of(instance, relaxation)
    shared = {"plain_bound": reference.plain, "best_bound": reference.best}
    shared["ascent_seconds"] = time.perf_counter() - began
    figures = []
    for model in models:
        model.predict(instance)  # a first call also loads libraries and fills caches
        began = time.perf_counter()
        multipliers = model.predict(instance)
        seconds = time.perf_counter() - began
        bound = relaxation.bound(instance, multipliers)
        own = {"bound": bound, "gap_closed": reference.gap_closed(bound)}
        figures.append(shared | own | {"inference_seconds": seconds})
    return figures


def solve(
    source: Portable, options: SolverOptions, model: Any, upper_bound: float | None, seed: int
) -> Result:
    """One row of an evaluation."""
    instance = loaded(source)
    if isinstance(model, Model):
        model.warm_up()
    search = Search(
        instance=instance.routed(),
        route=Route(instance.closed, instance.start, instance.end),
        options=options,
        model=model,
        upper_bound=upper_bound,
        seed=seed,
    )
    return replace(search.run(), certificate=None)


def search_part(search: Search) -> Outcome:
    """Works on one part of a shared search, with a clock that starts now."""
    return replace(search, started=time.perf_counter()).explore()


def solving_costs(source: Portable, arms: Sequence[SolverOptions], seed: int) -> list[float]:
    """The seconds of each arm on one instance; unfinished, more by the gap that is left."""
    instance, costs = loaded(source), []
    for options in arms:
        result = Search(instance=instance, options=options, seed=seed).run()
        left = 1.0
        if result.length is not None:
            first_gap = result.length - result.stats.root_bound
            left = (result.length - result.lower_bound) / first_gap if first_gap > 0 else 0
        costs.append(result.stats.seconds * (1 + 3 * left if result.status == "time_limit" else 1))
    return costs
