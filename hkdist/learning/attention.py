"""The paper's edge-featured attention network (`model=egat`). The only module that loads DGL."""

import os
import sys
import types
from functools import lru_cache
from importlib.metadata import version

import numpy as np
import torch
from torch import nn

from hkdist.instances.instance import Instance
from hkdist.learning.loss import Batch
from hkdist.learning.model import Architecture
from hkdist.learning.positions import positions

os.environ.setdefault("DGLBACKEND", "pytorch")  # or DGL writes to the home folder
if not version("dgl").startswith("1."):
    # DGL 2 fails to import this part, which we do not use, beside a current PyTorch.
    sys.modules.setdefault("dgl.graphbolt", types.ModuleType("dgl.graphbolt"))

import dgl  # noqa: E402

CITY_FEATURES, EDGE_FEATURES = 6, 3
EDGE_GAIN = 10  # attention needs large weights on the costs, and would be slow to learn them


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


@lru_cache(maxsize=64)
def _complete_graph(size: int) -> dgl.DGLGraph:
    """With loops; edge i * size + j leads from j to i."""
    cities = torch.arange(size)
    return dgl.graph((cities.repeat(size), cities.repeat_interleave(size)))


class AttentionLayer(nn.Module):
    """Each city averages the others' messages, weighted by an attention that sees the edges."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.message = nn.Linear(inputs, outputs)
        # Not in the paper. Shares add up to 1, so only this tells how near the others are.
        self.edge_message = nn.Linear(EDGE_FEATURES, outputs, bias=False)
        # Together these two are the paper's w2, on [h_i, k_ij, h_j].
        self.ends = nn.Linear(inputs, 2, bias=False)
        self.edge = nn.Linear(EDGE_FEATURES, 1)

    def forward(
        self, graph: dgl.DGLGraph, cities: torch.Tensor, edges: torch.Tensor
    ) -> torch.Tensor:
        """The cities' next state."""
        target, source = self.ends(cities).split(1, dim=1)
        scores = dgl.ops.u_add_v(
            graph, source.contiguous(), target.contiguous()
        ) + EDGE_GAIN * self.edge(edges)
        scores = nn.functional.leaky_relu(scores, 0.2)
        shares = dgl.ops.edge_softmax(graph, scores)
        from_edges = self.edge_message(dgl.ops.copy_e_sum(graph, shares * edges))
        return torch.relu(dgl.ops.u_mul_e_sum(graph, self.message(cities), shares) + from_edges)


class AttentionNetwork(nn.Module):
    """Attention layers, then a perceptron that gives each city's multiplier."""

    def __init__(self, architecture: Architecture) -> None:
        super().__init__()
        width = architecture.width
        inputs = [CITY_FEATURES] + [width] * (architecture.layers - 1)
        layers = [AttentionLayer(size, width) for size in inputs]
        with torch.no_grad():
            # Attention starts out local: averaged over the whole graph, all cities look alike.
            for layer in layers:
                layer.edge.weight[0, 0] = -2.0
        self.layers = nn.ModuleList(layers)
        self.hidden = nn.Linear(width, width)
        self.output = nn.Linear(width, 1)

    def forward(self, batch: Batch) -> list[tuple[torch.Tensor, torch.Tensor]]:
        """The multipliers and their bounds, as a single round."""
        outputs = []
        for instance, plain_bound in zip(batch.instances, batch.plain_bounds, strict=True):
            state, edges, mean_edge = features(instance, plain_bound)
            for layer in self.layers:
                state = layer(_complete_graph(instance.size), state, edges)
            outputs.append(self.output(torch.relu(self.hidden(state)))[:, 0].double() * mean_edge)
        multipliers = torch.cat(outputs)
        return [(multipliers, batch.bounds(multipliers)[0])]
