"""The symmetric graph on which a certificate is stated; docs/proofs.md defines it."""

from dataclasses import dataclass

import numpy as np

from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats


@dataclass(frozen=True)
class Question:
    """An instance, with its mandatory and forbidden edges, and the kind of tour wanted."""

    instance: Instance
    closed: bool
    start: int | None
    end: int | None


class Graph:
    """The vertices, costs and fixed edges that stand for a question."""

    def __init__(self, question: Question) -> None:
        self._instance = instance = question.instance
        self._shift = shift = 0 if question.closed else 1  # an open path's hub is place 0
        self._places = places = instance.size + shift
        self.size = 2 * places if instance.directed else places

        wanted = (instance.mandatory + shift).tolist()
        if shift and question.start is not None:
            wanted.append([0, question.start + 1])
        if shift and question.end is not None:
            wanted.append([question.end + 1, 0])
        self.mandatory = self._by_vertex(wanted)
        self._forbidden = self._by_vertex((instance.forbidden + shift).tolist())
        if instance.directed:
            for place in range(places):
                self.mandatory[place].add(places + place)
                self.mandatory[places + place].add(place)

    def _by_vertex(self, steps: list[list[int]]) -> list[set[int]]:
        neighbours: list[set[int]] = [set() for _ in range(self.size)]
        for origin, destination in steps:
            leaving = origin + self.size - self._places
            neighbours[leaving].add(destination)
            neighbours[destination].add(leaving)
        return neighbours

    def _between_places(self, place: int, leaving: bool) -> Floats:
        costs = np.zeros(self._places)
        if place >= self._shift:
            own, others = place - self._shift, np.arange(self._instance.size)
            ends = (own, others) if leaving else (others, own)
            costs[self._shift :] = self._instance.cost(*ends)
        return costs

    def costs(self, vertex: int) -> Floats:
        """From one vertex to all; infinite where there is no edge."""
        row = np.full(self.size, np.inf)
        if vertex < self._places:
            row[self.size - self._places :] = self._between_places(vertex, leaving=False)
        else:
            row[: self._places] = self._between_places(vertex - self._places, leaving=True)
        row[[vertex, *self._forbidden[vertex]]] = np.inf
        return row
