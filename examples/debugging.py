"""Looks inside a network while it trains, all in one process.

PYTHONBREAKPOINT=0 python examples/debugging.py  runs through without stopping.
"""

import sys

import torch

import hkdist


class Net(torch.nn.Module):
    """Scales the cost of each city's cheapest edge."""

    def __init__(self) -> None:
        super().__init__()
        self.weight = torch.nn.Parameter(torch.zeros(()))

    def forward(self, node: hkdist.Instance) -> torch.Tensor:
        """Stops in the debugger before each gradient, and not in a validation."""
        cheapest = torch.from_numpy(node.allowed_costs()).min(dim=1).values
        if torch.is_grad_enabled():
            print(f"{node.name}: the weight is {self.weight.item():.4f}")
            breakpoint()
        return self.weight * cheapest


if __name__ == "__main__":
    from hkdist.train import train

    short = ["train.steps=2", "train.batch_size=1", "train.subgraphs=0", *sys.argv[1:]]
    print(train("ray=debug", "model=custom", "model._target_=debugging.Net", *short).summary)
