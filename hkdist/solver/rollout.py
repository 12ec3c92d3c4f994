"""Search nodes and the search's choices as training examples."""

from dataclasses import replace
from typing import Any

import _hkdist_core as core
import numpy as np
from numpy.typing import NDArray

from hkdist.instances.instance import Instance
from hkdist.solver import hooks
from hkdist.solver.options import SolverOptions
from hkdist.solver.search import Search

Records = NDArray[np.float32]
"""A row for each choice: its features, then the two numbers of its outcome."""


def loosened(length: float, integral: bool) -> float:
    """The paper's upper bound: 2% above a length, rounded down if the costs are integers."""
    return length + (abs(length) // 50 if integral else abs(length) / 50)


def extract_subgraphs(
    instance: Instance, options: SolverOptions, count: int, model: Any = None, seed: int = 0
) -> list[Instance]:
    """The first `count` nodes below the root, or fewer if the search ends sooner.

    Only the number of nodes limits the search, so that the outcome does not depend on the clock.
    """
    found: list[Instance] = []

    def on_node(node: core.Node) -> bool:
        if node.depth > 0 and node.has_one_tree():
            found.append(hooks.subgraph(instance, node))
        return len(found) < count

    if count == 0:
        return found
    options = replace(options, time_limit=None, node_limit=None, threads=1, certificate=False)
    upper_bound = None
    if not options.local_search:
        # Such a solver is run from a bound 2% above the optimum; a good tour stands in for that.
        length = (
            Search(instance=instance, options=SolverOptions(node_limit=1), seed=seed).run().length
        )
        upper_bound = None if length is None else loosened(length, instance.integral)
    Search(
        instance=instance,
        options=options,
        model=model,
        upper_bound=upper_bound,
        seed=seed,
        on_node=on_node,
    ).run()
    return found


def record_choices(
    instance: Instance, options: SolverOptions, nodes: int, most: int, seed: int
) -> dict[str, Records]:
    """Up to `most` choices of each kind from the first `nodes` nodes, with how they turned out."""
    recorder = core.Recorder()
    options = replace(options, time_limit=None, node_limit=nodes + 1, threads=1, certificate=False)
    Search(instance=instance, options=options, seed=seed, recorder=recorder).run()
    random = np.random.default_rng(seed)
    found = {kind: recorder.records(choice) for kind, choice in core.Choice.__members__.items()}
    return {kind: random.permutation(rows)[:most] for kind, rows in found.items() if len(rows)}
