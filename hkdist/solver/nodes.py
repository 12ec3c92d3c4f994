"""What a caller sees of the search: its nodes, and the edges that they can be split on."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hkdist.instances.metrics import Floats, Ints


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SearchNode:
    """A node once it is bounded: the tours that keep to `edges` and take the mandatory ones.

    It is a copy, in your own cities and units. An open path on n cities is closed through one more
    city, numbered n, whose edges are free. Each array from `costs` on has an entry for each edge.
    """

    number: int
    """Its turn in the search, from 0."""
    parent: int | None
    """The parent's number; None for a root."""
    decisions: Ints
    """A row (u, v, taken) for each branch from the root to here."""
    is_open: bool
    """False if the search is done with it, since it holds no tour shorter than the best."""
    bound: float
    """None of its tours is shorter. It is at least `tree_bound`, and may be inherited."""
    tree_bound: float
    """The bound that its own multipliers and cuts give; infinite if it has no 1-tree."""
    upper_bound: float
    """The length to beat at that moment."""
    multipliers: Floats
    """One for each city, or with directed costs a row (leaving, arriving). NaN for a city that
    was merged into another at the same spot."""
    special_city: int
    """The city that the 1-tree joins to a spanning tree of the others."""
    cut_constant: float
    """What the cuts add to `tree_bound`, apart from their charges."""
    edges: Ints
    """A row (u, v) for each edge that is left; all others are forbidden. With directed costs it
    leads from u to v, and otherwise u < v."""
    costs: Floats
    """As the search has them: floats are rounded down in their last digits."""
    cut_charges: Floats
    """What the cuts take off each edge's weight."""
    mandatory: NDArray[np.bool_]
    in_tree: NDArray[np.bool_]
    flow: Floats
    """From 0 to 1: how much of the edge the relaxation takes. It is approximate."""
    reduced_costs: Floats
    """A tour with the edge is at least this much longer than `tree_bound`; 0 in the tree."""
    replacement_costs: Floats
    """The same for a tour without the edge; 0 outside the tree."""

    @property
    def depth(self) -> int:
        """The number of branches from the root."""
        return len(self.decisions)

    def __repr__(self) -> str:
        return (
            f"SearchNode(number={self.number}, parent={self.parent}, depth={self.depth}, "
            f"bound={self.bound}, is_open={self.is_open}, {len(self.edges)} edges)"
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Candidates:
    """The edges on which a node can be split, in the order of the solver's own first guess."""

    node: SearchNode
    places: Ints
    """Where each candidate stands in the node's arrays."""
    features: dict[str, Floats]
    """By name, a finite number for each candidate; docs/steering.md describes them."""

    @property
    def edges(self) -> Ints:
        """A row (u, v) for each candidate."""
        return self.node.edges[self.places]

    @property
    def matrix(self) -> Floats:
        """A row for each candidate, and a column for each of `features` in turn."""
        return np.column_stack(list(self.features.values()))

    def __len__(self) -> int:
        return len(self.places)
