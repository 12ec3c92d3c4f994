"""A transformer on stacks of points, trained in a loop of your own, then saved and evaluated.

hkdist can train the same class: python -m hkdist.train model=custom model._target_=own_loop.Net
"""

import sys

import torch

import hkdist
from hkdist.learning.forms import DenseNetwork
from hkdist.learning.loss import Batch, gain_loss


class Net(DenseNetwork):
    """Attends over all cities, each with its position and the costs of its cheapest edges."""

    def __init__(self, width: int = 32, nearest: int = 4) -> None:
        super().__init__()
        self.nearest = nearest
        self.embed = torch.nn.Linear(2 + nearest, width)
        self.attend = torch.nn.TransformerEncoderLayer(width, 2, width, 0.0, batch_first=True)
        self.head = torch.nn.Linear(width, 1)

    def forward(self, batch: Batch) -> torch.Tensor:
        """Multipliers in the shape [B, N], in the units of the costs."""
        cheapest = batch.costs.topk(self.nearest, largest=False).values
        unit = cheapest[..., 1:2].mean(dim=1, keepdim=True)
        centred = batch.points - batch.points.mean(dim=1, keepdim=True)
        places = centred / centred.std(dim=(1, 2), keepdim=True)
        cities = torch.cat([places, (cheapest / unit).clamp(max=5)], dim=2)
        return (0.3 * unit * self.head(self.attend(self.embed(cities))))[..., 0]


if __name__ == "__main__":
    from hkdist.evaluate import evaluate

    torch.manual_seed(0)
    network = Net(width=16)
    optimiser = torch.optim.Adam(network.parameters(), 0.01)
    for _step in range(60):
        batch = Batch(torch.rand(8, 30, 2))
        bounds, _ = batch.bounds(network(batch))
        optimiser.zero_grad()
        gain_loss(batch, bounds).mean().backward()
        optimiser.step()
    model = hkdist.save_model(network, "own_loop.npz", arguments={"width": 16})

    points = torch.rand(4, 30, 2)
    print("without multipliers:", hkdist.one_tree(points).bound)
    print("with the network's: ", hkdist.one_tree(points, model.predict(points)).bound)
    print("with the best:      ", hkdist.held_karp(points).bound)

    saved = ["model_uri=own_loop.npz", "model_class=own_loop.Net"]
    evaluated = evaluate("protocol=bounds", *saved, *sys.argv[1:])
    print(evaluated.summary)
