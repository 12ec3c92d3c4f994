"""Tours that the solver has proved, and how well an ascent model ranks their edges."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hkdist.datasets.patches import patch
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Ints
from hkdist.learning.model import Model
from hkdist.solver.options import SolverOptions
from hkdist.solver.recorded_root import RecordedRoot
from hkdist.solver.reduction import as_symmetric
from hkdist.solver.result import Status
from hkdist.solver.search import Search

PATCH_CITIES, MOST_NODES = 200, 30


@dataclass(frozen=True)
class ProvedTour:
    """A small symmetric instance with a shortest tour."""

    instance: Instance
    tour: list[int]

    def has(self, edges: Ints) -> NDArray[np.bool_]:
        """For each edge, whether the tour takes it."""
        positions = np.argsort(self.tour)[edges]
        return np.isin(np.abs(positions[:, 0] - positions[:, 1]), (1, len(self.tour) - 1))

    def share_found(self, model: Model) -> float:
        """The share of the tour among as many of the edges that the model ranks first."""
        climb = RecordedRoot(self.instance).climb(model.weights["rule"], describes_edges=True)
        ranker = model.native_ascent()
        assert ranker is not None
        if not len(climb.edges):  # the first tree was a tour
            return 1.0
        first = np.argsort(-ranker.rank(climb), kind="stable")[: len(self.tour)]
        return float(self.has(climb.edges[first]).mean())


def prove_patches(
    instance: Instance, most: int, options: SolverOptions, seed: int
) -> list[ProvedTour]:
    """Up to `most` patches that are proved within a few nodes. The clock plays no part."""
    random = np.random.default_rng(seed)
    options = replace(options, time_limit=None, node_limit=MOST_NODES, threads=1, certificate=False)
    proved = []
    for _ in range(max(1, min(most, instance.size // PATCH_CITIES))):
        piece = as_symmetric(patch(instance, PATCH_CITIES, random))
        result = Search(instance=piece, options=options, seed=seed).run()
        if result.status == Status.OPTIMAL and result.tour:
            proved.append(ProvedTour(piece, result.tour))
    return proved
