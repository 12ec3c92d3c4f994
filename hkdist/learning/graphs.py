"""A mini-batch as one DGL graph with the paper's features. The only module that loads DGL."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
import torch

from hkdist.dgl_support import prepare_dgl
from hkdist.instances.instance import Instance
from hkdist.learning.forms import BatchNetwork
from hkdist.learning.loss import Batch
from hkdist.learning.relaxation import CITY_FEATURES, EDGE_FEATURES, ONE_TREE, Relaxation
from hkdist.settings import check_number

prepare_dgl()

import dgl  # noqa: E402
from dgl import DGLGraph as Graph  # noqa: E402
from dgl import ops  # noqa: E402

__all__ = ["CITY_FEATURES", "EDGE_FEATURES", "Graph", "GraphNetwork", "batched_graph", "ops"]

Features = Callable[[Instance, float], tuple[torch.Tensor, torch.Tensor, float]]


def features(
    instance: Instance, plain_bound: float, relaxation: Relaxation = ONE_TREE
) -> tuple[torch.Tensor, torch.Tensor, float]:
    """City features, edge features row by row, and the length that they are measured in."""
    cities, edges, unit = relaxation.features(instance, plain_bound)
    return torch.from_numpy(cities).float(), torch.from_numpy(edges).float().flatten(0, 1), unit


@lru_cache(maxsize=8)
def _complete_graphs(sizes: tuple[int, ...]) -> Graph:
    """With loops. Within each graph, edge i * size + j leads from j to i."""
    ranges = map(torch.arange, sizes)
    return dgl.batch(
        [dgl.graph((one.repeat(len(one)), one.repeat_interleave(len(one)))) for one in ranges]
    )


def batched_graph(
    batch: Batch, neighbours: int | None = None, describe: Features = features
) -> tuple[Graph, torch.Tensor]:
    """The batch as one graph, and for each city the length that its features are measured in."""
    if describe is features:
        describe = partial(features, relaxation=batch.relaxation)
    described = map(describe, batch.instances, batch.plain_bounds)
    cities, edges, units = zip(*described, strict=True)
    sizes = batch.sizes.tolist()
    if neighbours is None:
        graph = _complete_graphs(tuple(sizes)).local_var()
    else:
        near = (batch.relaxation.near(instance, neighbours) for instance in batch.instances)
        pairs = [torch.from_numpy(np.flatnonzero(kept)) for kept in near]
        graph = dgl.batch(
            [dgl.graph((own % size, own // size)) for own, size in zip(pairs, sizes, strict=True)]
        )
        edges = tuple(every[own] for every, own in zip(edges, pairs, strict=True))
    graph.ndata["features"], graph.edata["features"] = torch.cat(cities), torch.cat(edges)
    return graph, torch.from_numpy(np.repeat(np.array(units, float), sizes))


class GraphNetwork(BatchNetwork):
    """The base of a network whose `forward` takes a mini-batch as one DGL graph.

    `graph.ndata["features"]` has the paper's six features of each city, and
    `graph.edata["features"]` its three of each edge. Lengths are measured in mean tree edges, and
    `forward` returns one multiplier for each city in the same unit. Every city has a loop.

    Args:
        neighbours: keeps only each city's cheapest edges, this many. None is the complete graph.
    """

    describe: Features = staticmethod(features)

    def __init__(self, neighbours: int | None = None) -> None:
        super().__init__()
        if neighbours is not None:
            check_number("neighbours", neighbours, 1, whole=True)
        self.neighbours = neighbours

    def graph_of(self, batch: Batch) -> tuple[Graph, torch.Tensor]:
        """The input of `forward`, and what turns each city's output into a multiplier."""
        return batched_graph(batch, self.neighbours, self.describe)
