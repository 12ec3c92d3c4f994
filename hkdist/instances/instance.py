"""A travelling salesman instance."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.instances import checks, limits, metrics
from hkdist.instances.metrics import Floats, Ints

Edges = Iterable[Sequence[int]] | Ints


def _no_edges() -> Ints:
    return np.empty((0, 2), np.int64)


def _checked_names(names: Iterable[Any] | None, size: int) -> tuple[str, ...] | None:
    if names is None:
        return None
    texts = tuple(str(name) for name in names)
    if len(texts) != size:
        raise InputError(f"there are {len(texts)} names for {size} cities")
    return texts


@dataclass(frozen=True)
class Label:
    """Names a city by its label, as in Label(10) for the graph node 10, and never by position."""

    name: Any


@dataclass(frozen=True)
class SourceTable:
    """The user's own table, with a row for each city, so that it can be written back in order."""

    header: Sequence[str] | None
    rows: Sequence[Sequence[str]]
    delimiter: str = ","
    decimal: str = "."


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance:
    """Cities and the costs between them. Build one with `from_points`, `from_matrix` or `read`."""

    name: str = ""
    names: tuple[str, ...] | None = None
    metric: str | None = None
    """How costs follow from `points`; None if they are given in `matrix`."""
    points: Floats | None = None
    """With a matrix, these only serve plots and model features."""
    matrix: Floats | None = None
    integral: bool = False
    mandatory: Ints = field(default_factory=_no_edges)
    forbidden: Ints = field(default_factory=_no_edges)
    directed: bool = False
    """Whether edges have a direction, as they do when the costs are asymmetric."""
    is_split: bool = False
    """Whether the solver made it to stand for directed costs, with two halves for each city."""
    known_tour: tuple[int, ...] | None = None
    """A tour that came with the file. It need not be optimal."""
    reading: str = ""
    """How a reader understood its input, such as "from the columns lat and lon"."""
    table: SourceTable | None = None

    def __post_init__(self) -> None:
        for array in (self.points, self.matrix, self.mandatory, self.forbidden):
            if array is not None:
                array.flags.writeable = False

    @classmethod
    def from_points(
        cls,
        points: Any,
        *,
        metric: str = "euclidean",
        names: Iterable[Any] | None = None,
        name: str = "",
    ) -> "Instance":
        """From an (n, 2) or (n, 3) array. "great_circle" takes (latitude, longitude) in degrees."""
        checked = checks.checked_points(points, metric)
        return cls(
            name=name,
            names=_checked_names(names, len(checked)),
            metric=metric,
            points=checked,
            integral=metric not in metrics.FLOAT_METRICS,
        )

    @classmethod
    def from_matrix(
        cls, costs: Any, *, names: Iterable[Any] | None = None, name: str = ""
    ) -> "Instance":
        """`costs[i][j]` leads from i to j. Infinity is a missing edge; the diagonal is ignored.

        It also takes SciPy's condensed form, and its sparse ones, whose absent entries are missing.
        """
        matrix, integral = checks.checked_matrix(costs)
        return cls(
            name=name,
            names=_checked_names(names, len(matrix)),
            matrix=matrix,
            integral=integral,
            directed=not np.array_equal(matrix, matrix.T),
        )

    @cached_property
    def size(self) -> int:
        """The number of cities."""
        table = self.points if self.matrix is None else self.matrix
        assert table is not None
        return len(table)

    def __len__(self) -> int:
        return self.size

    def __repr__(self) -> str:
        return f"Instance({self.name!r}, {self.size} cities, {self.metric or 'matrix'})"

    def constrained(
        self, mandatory: Edges | None = None, forbidden: Edges | None = None
    ) -> "Instance":
        """This instance with further mandatory and forbidden edges."""
        more_mandatory = checks.checked_edges(mandatory, self.size, "mandatory")
        more_forbidden = checks.checked_edges(forbidden, self.size, "forbidden")
        return replace(
            self,
            mandatory=np.concatenate([self.mandatory, more_mandatory]),
            forbidden=np.concatenate([self.forbidden, more_forbidden]),
        )

    def cost(self, origins: Any, destinations: Any) -> Floats:
        """Costs between city positions, which broadcast. Forbidden edges keep their cost."""
        origins, destinations = np.asarray(origins), np.asarray(destinations)
        if self.matrix is not None:
            return self.matrix[origins, destinations]
        assert self.points is not None and self.metric is not None
        distance = metrics.DISTANCES[self.metric](self.points[origins], self.points[destinations])
        return np.where(np.equal(origins, destinations), 0.0, distance)

    def costs(self) -> Floats:
        """The full matrix, which for coordinates is computed on each call."""
        if self.matrix is not None:
            return self.matrix
        limits.check_city_count(self.size, limits.MAX_MATRIX_CITIES, "a matrix")
        cities = np.arange(self.size)
        blocks = np.array_split(cities, -(-self.size // 512))
        return np.concatenate([self.cost(block[:, None], cities) for block in blocks])

    def allowed_costs(self) -> Floats:
        """A new matrix, infinite on the diagonal and for forbidden edges."""
        matrix = self.costs().copy()
        np.fill_diagonal(matrix, np.inf)
        origins, destinations = self.forbidden.T
        matrix[origins, destinations] = np.inf
        if not self.directed:
            matrix[destinations, origins] = np.inf
        return matrix

    def tour_length(self, tour: Sequence[int], closed: bool = True) -> float:
        """An int if the costs are integers; infinite if the tour takes a missing edge."""
        cities = np.array(checks.checked_tour(tour, self.size, "the tour"))
        steps = self.cost(cities, np.roll(cities, -1))[: None if closed else -1]
        if self.integral and np.isfinite(steps).all():
            return int(steps.astype(np.int64).sum())
        return math.fsum(steps)

    def label(self, city: int) -> str:
        """The city's name in the user's file, or else its position."""
        return self.names[city] if self.names else str(city)

    def position(self, label: Any) -> int:
        """The position of the one city with this name."""
        name = str(label.name if isinstance(label, Label) else label)
        found = self._positions.get(unicodedata.normalize("NFC", name), [])
        if len(found) > 1:
            raise InputError(f"{len(found)} cities are called {name!r}")
        if not found:
            known = f"the first is {self.label(0)!r}" if self.names else "the cities have no names"
            raise InputError(f"there is no city {name!r}; {known}")
        return found[0]

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for city, name in enumerate(self.names or ()):
            positions.setdefault(unicodedata.normalize("NFC", name), []).append(city)
        return positions

    def describe(self) -> str:
        """One line that says what was read, and how its costs are measured."""
        parts = [f"{self.size:,} {'stop' if self.size == 1 else 'stops'}", self.reading]
        if self.matrix is None:
            parts.append(metrics.in_words(str(self.metric)))
        else:
            parts.append("costs by direction" if self.directed else "the same cost both ways")
            absent = int(np.isinf(self.matrix).sum())
            if absent and self.directed:
                parts.append(f"no road on {absent:,} of the legs")
            elif absent:
                parts.append(f"no road between {absent // 2:,} of the pairs")
        return ", ".join(filter(None, parts))
