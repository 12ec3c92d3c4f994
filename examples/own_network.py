"""A network of your own, in its simplest form: from a search node to its multipliers.

python -m hkdist.train model=custom model._target_=own_network.Net model.hidden=16
"""

import sys

import torch

import hkdist


class Net(torch.nn.Module):
    """Looks at the costs of each city's cheapest edges."""

    def __init__(self, hidden: int = 32, nearest: int = 4) -> None:
        super().__init__()
        self.nearest = nearest
        self.layers = torch.nn.Sequential(
            torch.nn.Linear(nearest, hidden), torch.nn.ReLU(), torch.nn.Linear(hidden, 1)
        )

    def forward(self, node: hkdist.Instance) -> torch.Tensor:
        """One multiplier for each city, in the units of the costs."""
        costs = torch.from_numpy(node.allowed_costs()).float()  # infinite for forbidden edges
        cheapest = costs.topk(self.nearest, largest=False).values
        unit = cheapest[:, 1].mean()
        return 0.3 * unit * self.layers((cheapest / unit).clamp(max=5))


if __name__ == "__main__":
    from hkdist.evaluate import evaluate
    from hkdist.train import train

    overrides = sys.argv[1:]
    trained = train("model=custom", "model._target_=own_network.Net", "train.steps=100", *overrides)
    print(trained.summary)
    # A model file never causes an import, so whoever loads it names the class.
    model = [f"model_uri={trained.model_uri}", "model_class=own_network.Net"]
    print(evaluate(*model, *overrides).summary)
