"""A mini-batch as one DGL graph with the paper's features. The only module that loads DGL."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import torch
from torch import nn

from hkdist.dgl_support import prepare_dgl
from hkdist.instances.instance import Instance
from hkdist.learning.loss import Batch
from hkdist.learning.positions import positions
from hkdist.settings import check_number

prepare_dgl()

import dgl  # noqa: E402
from dgl import DGLGraph as Graph  # noqa: E402
from dgl import ops  # noqa: E402

__all__ = ["CITY_FEATURES", "EDGE_FEATURES", "Graph", "GraphNetwork", "batched_graph", "ops"]

CITY_FEATURES, EDGE_FEATURES = 6, 3
Features = Callable[[Instance, float], tuple[torch.Tensor, torch.Tensor, float]]


def features(instance: Instance, plain_bound: float) -> tuple[torch.Tensor, torch.Tensor, float]:
    """City features, edge features row by row, and the length that they are measured in."""
    size = instance.size
    apart = ~np.eye(size, dtype=bool)
    costs, allowed = instance.costs(), instance.allowed_costs()
    least = costs.min(where=apart, initial=np.inf)
    mean_edge = max(plain_bound / size - least, 0.0)
    unit = mean_edge or 1.0

    edges = np.zeros((size, size, EDGE_FEATURES), np.float32)
    edges[..., 0] = np.where(apart & np.isfinite(costs), (costs - least) / unit, 0)
    edges[..., 1] = apart & np.isinf(allowed)
    u, v = instance.mandatory.T
    edges[u, v, 2] = edges[v, u, 2] = 1
    remoteness = edges[..., 0].sum(axis=1) / (size - 1) ** 1.5  # mean distances grow as the root
    cities = np.column_stack(
        [
            positions(instance),
            3 * (remoteness - remoteness.mean()),
            3 * ((allowed.min(axis=1) - least) / unit - 0.7),
            np.isfinite(allowed).sum(axis=1) / (size - 1),
            np.arange(size) == 0,
        ]
    )
    return torch.from_numpy(cities).float(), torch.from_numpy(edges).flatten(0, 1), mean_edge


@lru_cache(maxsize=8)
def _complete_graphs(sizes: tuple[int, ...]) -> Graph:
    """With loops. Within each graph, edge i * size + j leads from j to i."""
    ranges = map(torch.arange, sizes)
    return dgl.batch(
        [dgl.graph((one.repeat(len(one)), one.repeat_interleave(len(one)))) for one in ranges]
    )


def _near_pairs(instance: Instance, neighbours: int) -> torch.Tensor:
    """The numbers of the loops, and both ways of the mandatory and each city's cheapest edges."""
    costs = instance.allowed_costs()
    kept = np.zeros(costs.shape, bool)
    np.put_along_axis(kept, np.argsort(costs, kind="stable")[:, :neighbours], True, axis=1)
    kept &= np.isfinite(costs)
    kept[*instance.mandatory.T] = True
    np.fill_diagonal(kept, True)
    return torch.from_numpy(np.flatnonzero(kept | kept.T))


def batched_graph(
    batch: Batch, neighbours: int | None = None, describe: Features = features
) -> tuple[Graph, torch.Tensor]:
    """The batch as one graph, and for each city the length that its features are measured in."""
    described = map(describe, batch.instances, batch.plain_bounds)
    cities, edges, units = zip(*described, strict=True)
    sizes = batch.sizes.tolist()
    if neighbours is None:
        graph = _complete_graphs(tuple(sizes)).local_var()
    else:
        pairs = [_near_pairs(instance, neighbours) for instance in batch.instances]
        graph = dgl.batch(
            [dgl.graph((own % size, own // size)) for own, size in zip(pairs, sizes, strict=True)]
        )
        edges = tuple(every[own] for every, own in zip(edges, pairs, strict=True))
    graph.ndata["features"], graph.edata["features"] = torch.cat(cities), torch.cat(edges)
    return graph, torch.from_numpy(np.repeat(np.array(units, float), sizes))


class GraphNetwork(nn.Module):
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
