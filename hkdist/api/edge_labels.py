"""A root's flow, reduced costs and surviving edges, as labels to learn from."""

import warnings
from dataclasses import replace

import numpy as np

from hkdist.errors import SolverWarning
from hkdist.solver.chain import Step
from hkdist.solver.nodes import SearchNode
from hkdist.solver.request import Outcome, Request
from hkdist.solver.result import Result, Status
from hkdist.solver.search import Search
from hkdist.solver.watching import Watch

_MOST_THINNINGS = 50  # where ties abound, the survivors may never fit into a graph


class LabelEdges(Step):
    """Bounds a root of its own once the search has ended.

    The search's own root would make poor labels. It drops every edge that cannot beat the best tour
    so far, that tour's edges too, and an easy instance ends before it has a root at all.
    """

    def back(self, outcome: Outcome) -> Outcome:
        """With the labels, and the time that they took."""
        result = outcome.result
        if result.status == Status.INTERRUPTED:
            return outcome
        root = _root(self.asked, result) if result.tour else None
        if root is None:
            reason = _why_none(self.asked, result)
            warnings.warn(f"there are no edge labels: {reason}", SolverWarning, stacklevel=5)
        stats = replace(result.stats, seconds=self.asked.elapsed())
        return replace(outcome, result=replace(result, edge_labels=root, stats=stats))


def _root(asked: Request, result: Result) -> SearchNode | None:
    roots: list[SearchNode] = []
    size = asked.instance.size
    options = replace(
        asked.options,
        node_limit=_MOST_THINNINGS,
        threads=1,
        local_search=False,
        edge_forcing=False,
        certificate=False,
        branching="fractional",
    )
    Search(
        instance=asked.instance,
        route=asked.route,
        options=options,
        initial_tour=result.tour,
        seed=asked.seed,
        watch=Watch(size, np.arange(size), on_node=roots.append),
        keeps_ties=True,
        may_merge=False,
        slice_seconds=0,
        started=asked.started,
    ).run()
    return roots[-1] if roots else None  # the last is on the finest scale


def _why_none(asked: Request, result: Result) -> str:
    if not result.tour:
        return "no tour was found"
    if asked.instance.size <= 3:
        return "three cities or fewer need no search"
    return "a limit was reached before the edges were thinned to a graph"
