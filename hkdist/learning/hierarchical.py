"""The default network (`model=hierarchical`).

It works on the core's sketch of a graph, whose units are cities and clusters. Residual layers pass
messages between peers and up and down the hierarchy; each unit then moves the multipliers of all
its cities, from the potentials of a soft 2-matching. In further rounds, a small recurrent cell sees
the degrees of the 1-tree at the current multipliers, true and softened, and steers the next step.
"""

import _hkdist_core as core
import numpy as np
import torch
from torch import nn

from hkdist.learning.loss import Batch
from hkdist.learning.model import Architecture

LINKS, UNIT_FEATURES, LINK_FEATURES = 8, 18, 12
CHANNELS, MEMORY = 2, 24
SIGNALS = 10 + 2 * CHANNELS


class Sketches:
    """The sketches of a batch as one graph. The number after the last unit stands for no parent."""

    def __init__(self, batch: Batch) -> None:
        parts = [core.sketch(graph) for graph in batch.graphs]
        firsts = np.cumsum([0, *(len(part["parent"]) for part in parts)])
        self.units = int(firsts[-1])
        for part, first in zip(parts, firsts, strict=False):
            part["peers"] = part["peers"] + first
            part["parent"] = np.where(part["parent"] < 0, self.units, part["parent"] + first)
        joined = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
        self.unit_features = torch.from_numpy(joined["unit_features"])
        self.link_features = torch.from_numpy(joined["link_features"])
        self.peers = torch.from_numpy(joined["peers"])
        self.parent = torch.from_numpy(joined["parent"])
        self.share = torch.from_numpy(joined["share"])[:, None]
        self.stride = torch.from_numpy(joined["stride"])
        self.start = torch.from_numpy(joined["start"])

        # Every pair of a city and a unit that holds it.
        units = np.concatenate(
            [first + np.arange(n) for first, n in zip(firsts, batch.sizes, strict=False)]
        )
        cities = np.arange(len(units))
        self.cities = len(cities)
        self._graphs, self._reach = batch.graphs, joined["stride"][units]
        pairs = []
        while len(units):
            pairs.append(np.stack([cities, units]))
            units = joined["parent"][units]
            cities, units = cities[units < self.units], units[units < self.units]
        self.member, self.holder = torch.from_numpy(np.concatenate(pairs, axis=1))

    def of_peers(self, values: torch.Tensor) -> torch.Tensor:
        """For each unit, the values of the units that it links to."""
        return values.index_select(0, self.peers).view(self.units, LINKS, -1)

    def of_parent(self, values: torch.Tensor) -> torch.Tensor:
        """For each unit, the value of the cluster around it; zero at the top."""
        return torch.cat([values, torch.zeros_like(values[:1])]).index_select(0, self.parent)

    def of_parts(self, values: torch.Tensor) -> torch.Tensor:
        """For each cluster, the mean of its parts' values, weighted by their cities."""
        means = values.new_zeros(self.units + 1, values.shape[1])
        return means.index_add(0, self.parent, values * self.share)[:-1]

    def spread(self, outputs: torch.Tensor) -> torch.Tensor:
        """Each city's multiplier: the sum of the outputs of all units that hold it."""
        moves = (outputs * self.stride).index_select(0, self.holder)
        return moves.new_zeros(self.cities).index_add(0, self.member, moves)

    def look(self, multipliers: torch.Tensor, excess: torch.Tensor) -> torch.Tensor:
        """Each unit's sums of its cities' degree - 2 and of the core's soft degrees."""
        soft = core.soft_degrees(self._graphs, multipliers.detach().numpy(), self._reach)
        seen = torch.cat([excess.float()[:, None], torch.from_numpy(soft)], dim=1)
        sums = seen.new_zeros(self.units, seen.shape[1])
        return sums.index_add(0, self.holder, seen[self.member]).clamp(-3, 3)


def normalised(state: torch.Tensor) -> torch.Tensor:
    """Each row with a root mean square of 1."""
    return state * torch.rsqrt(state.square().mean(dim=1, keepdim=True) + 1e-5)


class Layer(nn.Module):
    """One round of messages between peers, and up and down the hierarchy."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.ends = nn.Linear(width, 2 * width)
        self.link = nn.Linear(LINK_FEATURES, width, bias=False)
        self.mix = nn.Linear(4 * width, 2 * width)
        self.back = nn.Linear(width, width)
        nn.init.normal_(self.link.weight, std=0.7)

    def forward(self, sketches: Sketches, state: torch.Tensor) -> torch.Tensor:
        """The units' next state."""
        seen = normalised(state)
        own, peer = self.ends(seen).chunk(2, dim=1)
        links = peer.contiguous().index_select(0, sketches.peers)
        links = links.addmm_(sketches.link_features, self.link.weight.T)
        links = links.view(len(seen), LINKS, -1) + own[:, None]
        # Channels that saturate count links, as a degree does.
        half = state.shape[1] // 2
        summed, counted = links.split([half, state.shape[1] - half], dim=2)
        sums = [summed.relu().sum(dim=1), nn.functional.hardtanh(counted).sum(dim=1)]
        messages = torch.cat(sums, dim=1) * (2 / LINKS)
        views = torch.cat(
            [seen, messages, sketches.of_parent(seen), sketches.of_parts(seen)], dim=1
        )
        gate, value = self.mix(views).chunk(2, dim=1)
        return state + self.back(gate.relu() * value)


class HierarchicalNetwork(nn.Module):
    """The layers, the single shot, and the recurrent cell that steers the later rounds."""

    returns_rounds = True

    def __init__(self, architecture: Architecture) -> None:
        super().__init__()
        width = architecture.width
        self.embed = nn.Linear(UNIT_FEATURES, width)
        self.layers = nn.ModuleList(Layer(width) for _ in range(architecture.layers))
        self.first = nn.Linear(width, 1)
        self.context = nn.Linear(width, MEMORY)
        self.listen = nn.Linear(LINK_FEATURES, CHANNELS, bias=False)
        self.recur = nn.Linear(MEMORY + SIGNALS, MEMORY, bias=False)
        self.step = nn.Linear(MEMORY, 4)
        self.clock = nn.Parameter(torch.zeros(architecture.trees, MEMORY))
        for parameter in (*self.first.parameters(), *self.step.parameters()):
            nn.init.zeros_(parameter)  # so it starts as a plain ascent from the soft matching

    def forward(self, batch: Batch) -> list[tuple[torch.Tensor, torch.Tensor]]:
        """The multipliers and their bounds, for each round."""
        sketches = Sketches(batch)
        state = self.embed(sketches.unit_features)
        for layer in self.layers:
            state = layer(sketches, state)
        state = normalised(state)
        outputs = sketches.start + 0.25 * self.first(state)[:, 0]
        multipliers = sketches.spread(outputs)
        bounds, degrees = batch.bounds(multipliers)
        rounds = [(multipliers, bounds)]

        outputs = outputs.detach()  # so that the first round is a good single shot on its own
        context = self.context(state)
        attention = self.listen(sketches.link_features).view(-1, LINKS, CHANNELS).transpose(1, 2)
        attention = attention.contiguous()
        memory = torch.zeros_like(context)
        before = moved = torch.zeros_like(outputs)
        heard_before = torch.zeros(sketches.units, CHANNELS)
        for clock in self.clock[1:]:
            seen = sketches.look(multipliers, degrees)
            excess, softer = seen[:, 1], seen[:, 2]
            above = sketches.of_parent(seen[:, 1:3])
            past = torch.stack([before, excess * before, moved], dim=1)
            heard = (attention * sketches.of_peers(excess).transpose(1, 2)).sum(dim=2)
            signals = torch.cat([memory, seen, above, past, heard, heard_before], dim=1)
            memory = nn.functional.softsign(self.recur(signals) + context + clock)
            gain, drift, smoothing, momentum = self.step(memory).unbind(dim=1)
            moved = gain.exp() * excess + drift + smoothing * softer + momentum * moved
            outputs = outputs + 0.05 * moved
            before, heard_before = excess, heard
            multipliers = sketches.spread(outputs)
            bounds, degrees = batch.bounds(multipliers)
            rounds.append((multipliers, bounds))
        return rounds
