"""The network for time windows and precedences (`model=windows`).

It works on the core's graph of stops, in which each stop links to its likeliest successors and
predecessors. Residual layers pass messages along the links, and between stops that can take the
same positions in a tour. The first round corrects the prices of a soft assignment in one shot. In
each further round, a cell of such layers sees how often the walks at those prices visit each stop,
and steers the next step. cpp_bnb/models/price_network.cpp is its twin.
"""

from typing import Any

import _hkdist_core as core
import numpy as np
import torch
from torch import nn

from hkdist.learning.hierarchical import normalised
from hkdist.learning.loss import Batch
from hkdist.learning.model import Architecture

LINKS, SIGNALS, CELL_LAYERS = core.STOP_LINKS, 4, 2
FIRST_STRIDE, LATER_STRIDE = 0.5, 0.15  # in typical costs


def _joined(parts: list[Any]) -> torch.Tensor:
    return torch.from_numpy(np.concatenate(parts))


class Side:
    """The links of all stops to their successors, or to their predecessors."""

    def __init__(self, parts: list[dict[str, Any]], firsts: np.ndarray) -> None:
        shifted = zip(parts, firsts, strict=False)
        self.peers = _joined([part["peers"] + first for part, first in shifted])
        self.features = _joined([part["features"] for part in parts])
        self.strengths = _joined([part["strengths"] for part in parts]).view(-1, 1, LINKS)

    def heard(self, links: torch.Tensor, own: torch.Tensor, peer: torch.Tensor) -> torch.Tensor:
        """Each stop's sum of the messages along its links."""
        messages = (links + peer.contiguous().index_select(0, self.peers)).view(len(own), LINKS, -1)
        return (messages.add_(own[:, None]).relu_() * self.strengths.mT).sum(dim=1) * (2 / LINKS)


class Stops:
    """The stops of a batch as one graph. The two ends of each day are stops, but have no price."""

    def __init__(self, batch: Batch) -> None:
        days = batch.graphs
        parts = [day.graph for day in days]
        firsts = np.cumsum([0, *(len(part["start"]) for part in parts)])
        self.features = _joined([part["features"] for part in parts])
        self.start = _joined([part["start"] for part in parts])
        self.successors = Side([part["successors"] for part in parts], firsts)
        self.predecessors = Side([part["predecessors"] for part in parts], firsts)
        self._together = torch.block_diag(*map(_shared_positions, parts))

        places = [day.day.stops_of_cities[0] for day in days]
        self._stop_of_city = _joined(
            [own + first for own, first in zip(places, firsts, strict=False)]
        )
        self._units = _joined([day.unit * (own > 0) for day, own in zip(days, places, strict=True)])
        self._first_multipliers = _joined([day.first_multipliers() for day in days])

    def at_same_positions(self, values: torch.Tensor) -> torch.Tensor:
        """For each stop, the mean value of the stops that can take its positions."""
        return self._together @ values

    def multipliers(self, outputs: torch.Tensor) -> torch.Tensor:
        """Each city's multiplier, from the stops' corrections in typical costs."""
        return self._first_multipliers + self._units * outputs[self._stop_of_city]

    def pull(self, slopes: torch.Tensor) -> torch.Tensor:
        """Minus the logarithm of each stop's visits, softened where there are nearly none."""
        visits = torch.ones_like(self.start).index_put((self._stop_of_city,), 1 - slopes.float())
        return -torch.log((visits.relu() + 0.05) / 1.05)


def _shared_positions(graph: dict[str, Any]) -> torch.Tensor:
    first, last = graph["first_position"][:, None], graph["last_position"][:, None]
    positions = np.arange(len(first))
    spread = ((first <= positions) & (positions <= last)) / (last - first + 1)
    return torch.from_numpy(spread @ spread.T).float()


class Layer(nn.Module):
    """One round of messages along the links, and between stops at the same positions."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.ends = nn.Linear(width, 4 * width)
        self.successors = nn.Linear(core.STOP_LINK_FEATURES, width, bias=False)
        self.predecessors = nn.Linear(core.STOP_LINK_FEATURES, width, bias=False)
        self.mix = nn.Linear(4 * width, 2 * width)
        self.back = nn.Linear(width, width)
        for side in (self.successors, self.predecessors):
            nn.init.normal_(side.weight, std=0.4)

    def read(self, stops: Stops) -> tuple[torch.Tensor, torch.Tensor]:
        """What the layer makes of the links' features. It does not change between rounds."""
        onward = self.successors(stops.successors.features)
        return onward, self.predecessors(stops.predecessors.features)

    def forward(
        self, stops: Stops, links: tuple[torch.Tensor, torch.Tensor], state: torch.Tensor
    ) -> torch.Tensor:
        """The stops' next state."""
        seen = normalised(state)
        ends = self.ends(seen).chunk(4, dim=1)
        onward = stops.successors.heard(links[0], *ends[:2])
        backward = stops.predecessors.heard(links[1], *ends[2:])
        views = torch.cat([seen, onward, backward, stops.at_same_positions(seen)], dim=1)
        gate, value = self.mix(views).chunk(2, dim=1)
        return state + self.back(gate.relu() * value)


class WindowsNetwork(nn.Module):
    """The layers of the single shot, and the cell that steers the later rounds."""

    returns_rounds = True

    def __init__(self, architecture: Architecture) -> None:
        super().__init__()
        width = architecture.width
        self.embed = nn.Linear(core.STOP_FEATURES, width)
        self.layers: Any = nn.ModuleList(Layer(width) for _ in range(architecture.layers))
        self.first = nn.Linear(width, 1, bias=False)
        self.listen = nn.Linear(SIGNALS, width, bias=False)
        self.cell: Any = nn.ModuleList(Layer(width) for _ in range(CELL_LAYERS))
        self.step = nn.Linear(width, 3)
        self.clock = nn.Parameter(torch.zeros(architecture.trees, width))
        nn.init.normal_(self.listen.weight, std=0.5)
        for parameter in (*self.first.parameters(), *self.step.parameters()):
            nn.init.zeros_(parameter)  # so it starts as a plain ascent from the soft assignment

    def forward(self, batch: Batch) -> list[tuple[torch.Tensor, torch.Tensor]]:
        """The multipliers and their bounds, for each round."""
        stops = Stops(batch)
        state = self.embed(stops.features)
        for layer in self.layers:
            state = layer(stops, layer.read(stops), state)
        state = normalised(state)
        outputs = stops.start + FIRST_STRIDE * self.first(state)[:, 0]
        multipliers = stops.multipliers(outputs)
        bounds, slopes = batch.bounds(multipliers)
        rounds = [(multipliers, bounds)]

        outputs = outputs.detach()  # so that the first round is a good single shot on its own
        links = [layer.read(stops) for layer in self.cell]
        before = moved = torch.zeros_like(outputs)
        for clock in self.clock[1:]:
            pull = stops.pull(slopes)
            signals = [2 * pull, 6 * pull / (1 + 4 * pull.abs()), 2 * before, 2 * moved]
            state = state + clock + self.listen(torch.stack(signals, dim=1))
            for layer, own in zip(self.cell, links, strict=True):
                state = layer(stops, own, state)
            state = normalised(state)
            gain, drift, momentum = self.step(state).unbind(dim=1)
            moved = (1 + gain) * pull + drift + momentum * moved
            outputs, before = outputs + LATER_STRIDE * moved, pull
            multipliers = stops.multipliers(outputs)
            bounds, slopes = batch.bounds(multipliers)
            rounds.append((multipliers, bounds))
        return rounds
