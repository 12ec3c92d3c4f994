"""A network made of DGL's own layers, on a mini-batch as one sparse graph.

python -m hkdist.train model=custom model._target_=dgl_network.Net model.neighbours=10
"""

import sys

import torch

from hkdist.learning.graphs import CITY_FEATURES, EDGE_FEATURES, Graph, GraphNetwork

from dgl.nn import EGATConv  # isort: skip  (in a script, the line above must prepare DGL 2)


class Net(GraphNetwork):
    """Two of DGL's attention layers with edge features."""

    def __init__(self, width: int = 16, neighbours: int | None = 8) -> None:
        super().__init__(neighbours)
        self.first = EGATConv(CITY_FEATURES, EDGE_FEATURES, width, width, num_heads=1)
        self.second = EGATConv(width, width, width, width, num_heads=1)
        self.head = torch.nn.Linear(CITY_FEATURES + width, 1)

    def forward(self, graph: Graph) -> torch.Tensor:
        """One multiplier for each city, in mean tree edges."""
        cities, edges = graph.ndata["features"], graph.edata["features"]
        for layer in (self.first, self.second):
            cities, edges = (part.flatten(1).relu() for part in layer(graph, cities, edges))
        return 0.1 * self.head(torch.cat([graph.ndata["features"], cities], dim=1))


if __name__ == "__main__":
    from hkdist.train import train

    network = ["model=custom", "model._target_=dgl_network.Net"]
    print(train(*network, "train.steps=40", *sys.argv[1:]).summary)
