"""The ascent model (`model=ascent`): a rule for the root's first ascent, and a ranker of edges.

The rule runs in the core alone, and is only a vector here. The ranker is a small graph network on
the edges that the ascent finds promising. It sees how often each was in a tree, and what taking or
leaving it would cost. Each layer adds up the edges at a city, and hands the result back to them, so
that an edge learns of its rivals. It ends in the log-odds that a shortest tour has the edge.
"""

from collections.abc import Sequence

import _hkdist_core as core
import numpy as np
import torch
from torch import nn

from hkdist.instances.instance import Instance
from hkdist.learning.evolution import rule_gradient
from hkdist.learning.gradients import Shard, gradient_of
from hkdist.learning.model import Architecture
from hkdist.learning.proved_tours import ProvedTour
from hkdist.solver.recorded_root import RecordedRoot

_RULE_SCALE = (
    0.01  # brings the rule's gradient to about the ranker's size, for the sake of clipping
)


class EdgeLayer(nn.Module):
    """One round of messages from the edges to their cities and back."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.gather = nn.Linear(width, width)
        self.scatter = nn.Linear(width, width)
        self.own = nn.Linear(width, width, bias=False)

    def forward(
        self, state: torch.Tensor, shares: torch.Tensor, ends: torch.Tensor
    ) -> torch.Tensor:
        """The edges' next state. `ends` has a row for each of their two ends."""
        messages = state * shares
        sums = state.new_zeros(int(ends.max()) + 1, state.shape[1])
        sums = sums.index_add(0, ends[0], messages).index_add(0, ends[1], messages)
        cities = self.scatter(self.gather(sums).relu())
        heard = cities.index_select(0, ends[0]) + cities.index_select(0, ends[1])
        return state + (self.own(state) + heard).relu()


class AscentNetwork(nn.Module):
    """The rule's weights, and the ranker."""

    def __init__(self, architecture: Architecture) -> None:
        super().__init__()
        width = architecture.width
        self.rule = nn.Parameter(torch.zeros(core.RULE_WEIGHTS))
        self.embed = nn.Linear(core.EDGE_FEATURES, width)
        self.layers = nn.ModuleList(EdgeLayer(width) for _ in range(architecture.layers))
        self.score = nn.Linear(width, 1)

    def forward(self, features: torch.Tensor, edges: torch.Tensor) -> torch.Tensor:
        """The log-odds of each edge."""
        state, ends = self.embed(features).relu(), edges.T.contiguous()
        shares = 0.1 + 0.8 * features[:, :1]
        for layer in self.layers:
            state = layer(state, shares, ends)
        return self.score(state)[:, 0]


def _ranking_loss(network: AscentNetwork, tours: Sequence[ProvedTour]) -> torch.Tensor:
    """The mean cross-entropy of the edges, as the present rule leaves them."""
    rule = network.rule.detach().numpy()
    features, edges, labels, cities = [], [], [], 0
    for proved in tours:
        climb = RecordedRoot(proved.instance).climb(rule, describes_edges=True)
        features.append(climb.features)
        edges.append(climb.edges + cities)
        labels.append(proved.has(climb.edges))
        cities += proved.instance.size
    inputs, ends, wanted = (
        torch.from_numpy(np.concatenate(parts)) for parts in (features, edges, labels)
    )
    if not len(ends):  # every first tree was a tour
        return 0 * network.score.bias.sum()
    return nn.functional.binary_cross_entropy_with_logits(network(inputs, ends), wanted.float())


def ascent_gradient(
    network: AscentNetwork,
    roots: Sequence[Instance],
    tours: Sequence[ProvedTour],
    random: np.random.Generator,
) -> Shard:
    """The rule learns from the bounds on `roots`, and the ranker from `tours`.

    The loss is the ranker's. Like the rest, it is scaled as a sum over the roots.
    """
    loss = _ranking_loss(network, tours) * len(roots)
    gradient, total = gradient_of(loss, network), 0.0
    for instance in roots:
        own, bound = rule_gradient(RecordedRoot(instance), network.rule.detach().numpy(), random)
        gradient[: len(own)] += _RULE_SCALE * own  # the rule is the first parameter
        total += bound
    return Shard(gradient, loss.item(), total)
