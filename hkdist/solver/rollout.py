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

_SPARE_BRANCHING = (
    "blossoms",
    "combs",
    "dominance",
    "edge_forcing",
    "integer_pruning",
    "local_cuts",
    "local_search",
    "primal_dual",
)


def loosened(length: float, integral: bool) -> float:
    """The paper's upper bound: 2% above a length, rounded down if the costs are integers."""
    return length + (abs(length) // 50 if integral else abs(length) / 50)


def weakened(options: SolverOptions) -> SolverOptions:
    """The same solver without the parts that spare it branching."""
    weak = replace(options, **dict.fromkeys(_SPARE_BRANCHING, False))  # type: ignore[arg-type]
    return replace(weak, branching="fractional") if options.branching == "strong" else weak


def _first_nodes(search: Search, count: int) -> list[Instance]:
    found: list[Instance] = []

    def on_node(node: core.Node) -> bool:
        if node.depth > 0 and node.has_one_tree():
            found.append(hooks.subgraph(search.instance, node))
        return len(found) < count

    if not search.options.local_search:
        # Such a solver is run from a bound 2% above the optimum; a good tour stands in for that.
        quick = Search(
            instance=search.instance, options=SolverOptions(node_limit=1), seed=search.seed
        )
        if (length := quick.run().length) is not None:
            search = replace(search, upper_bound=loosened(length, search.instance.integral))
    replace(search, on_node=on_node).run()
    return found


def extract_subgraphs(
    instance: Instance, options: SolverOptions, count: int, model: Any = None, seed: int = 0
) -> list[Instance]:
    """The first `count` nodes below the root, or fewer if even a weak search ends sooner.

    A strong solver proves most small instances at the root. The rest then comes from its
    weakened form. Only the number of nodes limits a search, so that the outcome does not depend on
    the clock.
    """
    options = replace(options, time_limit=None, node_limit=None, threads=1, certificate=False)
    weak = weakened(options)
    found: list[Instance] = []
    for own in [options] if weak == options else [options, weak]:
        if len(found) < count:
            search = Search(instance=instance, options=own, model=model, seed=seed)
            found += _first_nodes(search, count - len(found))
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
