"""Shows the core's nodes to a caller's functions, in the caller's own cities and units."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.instances.metrics import Floats, Ints
from hkdist.solver.edge_scores import as_scores
from hkdist.solver.nodes import Candidates, SearchNode
from hkdist.solver.scaling import Scaled

Report = dict[str, Any]
"""A node as the core describes it; see cpp_bnb/src/state/node_report.hpp."""


@dataclass(frozen=True)
class Watch:
    """The caller's functions, and the way back to its cities, which each reduction adds to."""

    size: int
    """How many cities the caller has."""
    cities: Ints
    """The caller's number for each city of the request, before any split."""
    on_node: Callable[[SearchNode], Any] | None = None
    on_branch: Callable[[Candidates], Any] | None = None
    is_split: bool = False


class Watcher:
    """The hooks of one run of the core. Its threads call the caller's functions one at a time."""

    def __init__(self, watch: Watch, scaled: Scaled) -> None:
        self._watch, self._scaled = watch, scaled
        self._turn = threading.Lock()

    def hooks(self) -> tuple[Any, Any]:
        """The core's `on_bounded` and `choose_branch`; None where the caller has no function."""
        return (
            None if self._watch.on_node is None else self._show,
            None if self._watch.on_branch is None else self._choose,
        )

    def _show(self, report: Report) -> None:
        assert self._watch.on_node is not None
        node = self._node(report)
        with self._turn:
            self._watch.on_node(node)

    def _choose(self, report: Report, options: Floats) -> int | None:
        assert self._watch.on_branch is not None
        node = self._node(report)
        places = (np.cumsum(self._is_shown(report["edges"])) - 1)[options[:, 0].astype(int)]
        features = _features(node, places, options[:, 1:3] * self._scaled.unit, options[:, 3])
        with self._turn:
            answer = self._watch.on_branch(Candidates(node=node, places=places, features=features))
        if answer is None:
            return None
        scores = as_scores(answer, "what on_branch returns")
        if scores.shape not in ((len(options),), (len(options), 1)):
            raise InputError(
                f"on_branch must return None or a score for each of the {len(options)} "
                f"candidates, not an array of shape {scores.shape}"
            )
        return int(scores.argmax())

    def _is_shown(self, edges: Ints) -> Any:
        """All but the edges that join the two halves of a split city."""
        if not self._watch.is_split:
            return np.ones(len(edges), bool)
        return edges[:, 1] - edges[:, 0] != len(self._watch.cities)

    def _edges(self, edges: Ints) -> Ints:
        cities = self._watch.cities
        if self._watch.is_split:  # the core lists the arriving half first
            return cities[edges[:, ::-1] % len(cities)]
        return np.sort(cities[edges], axis=1)

    def _multipliers(self, theta: Floats) -> Floats:
        watch = self._watch
        own = theta.reshape(2, -1)[::-1].T if watch.is_split else theta
        rows = max(watch.size, int(watch.cities.max()) + 1)  # a hub comes after the caller's cities
        multipliers = np.full((rows, *own.shape[1:]), np.nan)
        multipliers[watch.cities] = own * self._scaled.unit
        return multipliers

    def _node(self, report: Report) -> SearchNode:
        scaled, shown = self._scaled, self._is_shown(report["edges"])
        costs = report["costs"] * scaled.unit + scaled.offset
        charges = report["charges"] * scaled.unit
        penalties = report["penalties"][shown] * scaled.unit
        in_tree = report["in_tree"][shown].astype(bool)
        hidden = float((costs - charges)[~shown].sum())  # every 1-tree has those edges
        return SearchNode(
            number=report["number"],
            parent=None if report["parent"] < 0 else report["parent"],
            decisions=np.column_stack([self._edges(report["decided"]), report["taken"]]),
            is_open=report["is_open"],
            bound=scaled.lower_bound(report["bound"]),
            tree_bound=scaled.lower_bound(report["tree_bound"]),
            upper_bound=scaled.length(report["upper"]),
            multipliers=self._multipliers(report["theta"]),
            special_city=int(self._watch.cities[0]),
            cut_constant=report["cut_constant"] * scaled.unit + hidden,
            edges=self._edges(report["edges"][shown]),
            costs=costs[shown],
            cut_charges=charges[shown],
            mandatory=report["mandatory"][shown].astype(bool),
            in_tree=in_tree,
            flow=report["flow"][shown],
            reduced_costs=np.where(in_tree, 0, penalties),
            replacement_costs=np.where(in_tree, penalties, 0),
        )


def _features(node: SearchNode, places: Ints, gains: Floats, trials: Floats) -> dict[str, Floats]:
    degrees = np.bincount(node.edges.ravel())[node.edges[places]]
    flow = node.flow[places]
    # A penalty that reaches the gap closes its side, however large it is.
    gap = node.upper_bound - node.tree_bound
    most = max(gap, 0) if np.isfinite(gap) else np.abs(node.costs).sum()
    return {
        "flow": flow,
        "fractionality": np.minimum(flow, 1 - flow),
        "cost": node.costs[places],
        "cut_charge": node.cut_charges[places],
        "in_tree": node.in_tree[places].astype(float),
        "reduced_cost": np.minimum(node.reduced_costs[places], most),
        "replacement_cost": np.minimum(node.replacement_costs[places], most),
        "gain_without": gains[:, 0],
        "gain_with": gains[:, 1],
        "trials": trials,
        "lesser_degree": degrees.min(axis=1).astype(float),
        "greater_degree": degrees.max(axis=1).astype(float),
    }
