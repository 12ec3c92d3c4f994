"""Our form of the paper's edge-featured attention network (`model=egat`)."""

import torch
from torch import nn

from hkdist.learning.graphs import CITY_FEATURES, EDGE_FEATURES, Graph, batched_graph, features, ops
from hkdist.learning.loss import Batch
from hkdist.learning.model import Architecture

__all__ = ["CITY_FEATURES", "EDGE_FEATURES", "AttentionLayer", "AttentionNetwork", "features"]

EDGE_GAIN = 10  # attention needs large weights on the costs, and would be slow to learn them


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

    def forward(self, graph: Graph, cities: torch.Tensor, edges: torch.Tensor) -> torch.Tensor:
        """The cities' next state."""
        target, source = self.ends(cities).split(1, dim=1)
        scores = ops.u_add_v(
            graph, source.contiguous(), target.contiguous()
        ) + EDGE_GAIN * self.edge(edges)
        scores = nn.functional.leaky_relu(scores, 0.2)
        shares = ops.edge_softmax(graph, scores)
        from_edges = self.edge_message(ops.copy_e_sum(graph, shares * edges))
        return torch.relu(ops.u_mul_e_sum(graph, self.message(cities), shares) + from_edges)


class AttentionNetwork(nn.Module):
    """Attention layers, then a perceptron that gives each city's multiplier."""

    returns_rounds = True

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
        graph, units = batched_graph(batch)
        state = graph.ndata["features"]
        for layer in self.layers:
            state = layer(graph, state, graph.edata["features"])
        multipliers = self.output(torch.relu(self.hidden(state)))[:, 0].double() * units
        return [(multipliers, batch.bounds(multipliers)[0])]
