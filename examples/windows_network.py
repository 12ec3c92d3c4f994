"""A network of DGL's own layers for time windows, which corrects the solver's first multipliers.

python -m hkdist.train data=dumas40w120 model=custom_windows model._target_=windows_network.Net
"""

import sys

import torch

from hkdist.learning.graphs import Graph, GraphNetwork
from hkdist.learning.ng_relaxation import CITY_FEATURES, EDGE_FEATURES

from dgl.nn import EGATConv  # isort: skip  (in a script, the lines above must prepare DGL 2)


class Net(GraphNetwork):
    """One of DGL's attention layers, over each stop's likeliest successors and predecessors."""

    def __init__(self, width: int = 16, neighbours: int = 6) -> None:
        super().__init__(neighbours)
        self.layer = EGATConv(CITY_FEATURES, EDGE_FEATURES, width, width, num_heads=1)
        self.head = torch.nn.Linear(CITY_FEATURES + width, 1)

    def forward(self, graph: Graph) -> torch.Tensor:
        """A correction for each stop, in typical costs."""
        stops = graph.ndata["features"]
        heard, _ = self.layer(graph, stops, graph.edata["features"])
        return 0.1 * self.head(torch.cat([stops, heard.flatten(1).relu()], dim=1))


if __name__ == "__main__":
    from hkdist.train import train

    network = ["model=custom_windows", "model._target_=windows_network.Net"]
    print(train("data=dumas40w120", *network, "train.steps=40", *sys.argv[1:]).summary)
