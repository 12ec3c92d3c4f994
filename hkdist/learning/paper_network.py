"""The paper's network exactly as it is printed (`model=paper`).

Unlike `model=egat`, its features and multipliers are in the instance's own units, its messages
carry no edge features, its attention has no biases, and it starts from PyTorch's default weights.
"""

import numpy as np
import torch
from torch import nn

from hkdist.instances.instance import Instance
from hkdist.learning.graphs import CITY_FEATURES, EDGE_FEATURES, Graph, GraphNetwork, ops
from hkdist.learning.model import Architecture
from hkdist.learning.positions import positions


def printed_features(instance: Instance, _: float) -> tuple[torch.Tensor, torch.Tensor, float]:
    """The features of the paper's Table 4, with no scaling."""
    size, allowed = instance.size, instance.allowed_costs()
    present = ~np.eye(size, dtype=bool) & np.isfinite(instance.costs())
    edges = np.zeros((size, size, EDGE_FEATURES), np.float32)
    edges[..., 0] = np.where(present, instance.costs(), 0)
    edges[..., 1] = np.isinf(allowed)
    u, v = instance.mandatory.T
    edges[u, v, 2] = edges[v, u, 2] = 1
    cities = np.column_stack(
        [
            positions(instance),
            edges[..., 0].sum(axis=1) / present.sum(axis=1),
            instance.costs().min(axis=1, where=present, initial=np.inf),
            np.isfinite(allowed).sum(axis=1),
            np.arange(size) == 0,
        ]
    )
    return torch.from_numpy(cities).float(), torch.from_numpy(edges).flatten(0, 1), 1.0


class PrintedLayer(nn.Module):
    """h_i = ReLU(sum of a_ij W1 h_j), with a_i = softmax of LeakyReLU(w2 [h_i, k_ij, h_j])."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.w1 = nn.Linear(inputs, outputs, bias=False)
        self.w2 = nn.Linear(2 * inputs + EDGE_FEATURES, 1, bias=False)

    def forward(self, graph: Graph, cities: torch.Tensor, loops: torch.Tensor) -> torch.Tensor:
        """The cities' next state. A city is not its own neighbour, so loops get no share."""
        own, edge, other = self.w2.weight.T.split([cities.shape[1], EDGE_FEATURES, cities.shape[1]])
        scores = ops.u_add_v(graph, cities @ other, cities @ own) + graph.edata["features"] @ edge
        scores = nn.functional.leaky_relu(scores, 0.2).masked_fill(loops, -1e30)
        return torch.relu(ops.u_mul_e_sum(graph, self.w1(cities), ops.edge_softmax(graph, scores)))


class PaperNetwork(GraphNetwork):
    """Attention layers on the complete graph, then a perceptron of two layers."""

    describe = staticmethod(printed_features)

    def __init__(self, architecture: Architecture) -> None:
        super().__init__()
        width = architecture.width
        inputs = [CITY_FEATURES] + [width] * (architecture.layers - 1)
        self.layers = nn.ModuleList(PrintedLayer(size, width) for size in inputs)
        self.head = nn.Sequential(nn.Linear(width, width), nn.ReLU(), nn.Linear(width, 1))

    def forward(self, graph: Graph) -> torch.Tensor:
        """Each city's multiplier."""
        state, loops = graph.ndata["features"], torch.eq(*graph.edges())[:, None]
        for layer in self.layers:
            state = layer(graph, state, loops)
        return self.head(state)
