"""A travelling salesman instance."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from hkdist.errors import InputError, in_a_row
from hkdist.instances import checks, limits, metrics, schedule_checks
from hkdist.instances.clock import Clock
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
    used: tuple[int, ...] = ()
    """The columns that hold the coordinates and the names."""
    timing: tuple[int, ...] = ()
    """The columns that its windows and service times came from."""
    waiting: tuple[tuple[str, str], ...] | None = None
    """If its windows wait for travel times, the roles that the user gave its columns."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Instance:
    """Cities and the costs between them. Build one with `from_points`, `from_matrix` or `read`."""

    name: str = ""
    names: tuple[str, ...] | None = None
    metric: str | None = None
    """How costs follow from `points`; None if they are given in `matrix`."""
    points: Floats | None = None
    """With a matrix, these only serve maps, plots and model features."""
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
    windows: Floats | None = None
    """The earliest and the latest start of service at each city; infinite where there is none."""
    service: Floats | None = None
    """How long each city takes."""
    times: Floats | None = None
    """The travel times, without service. If there are none, the costs are the times."""
    before: tuple[tuple[int, int], ...] = ()
    """Pairs of cities, of which the first must be visited somewhere before the second."""
    start: int | None = None
    """With `end` and `closed`, the route that `solve` takes unless it is asked for another."""
    end: int | None = None
    closed: bool = True
    clock: Clock | None = None
    """What the times stand for, where that is known."""
    cost_unit: str | None = None
    """The unit of the costs, where it is known: "km", "m", "mi", "s", "min" or "h"."""
    in_degrees: bool = False
    """Whether `points` are latitudes and longitudes in decimal degrees."""

    def __post_init__(self) -> None:
        timing = (self.windows, self.service, self.times)
        for array in (self.points, self.matrix, self.mandatory, self.forbidden, *timing):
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
            cost_unit=metrics.UNITS.get(metric),
            in_degrees=metric in ("great_circle", "GEOM"),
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

    def scheduled(
        self, *, windows: Any = None, service: Any = None, times: Any = None, before: Any = None
    ) -> "Instance":
        """This instance with time windows, service and travel times, or further precedences.

        An int is a city's position, and a str or a `Label` is its name. What is left out stays.

        Args:
            windows: (earliest, latest) for each city, or a dict of them for some. None is no limit.
            service: a duration for each city, a dict of them for some, or one number for all.
            times: a matrix of travel times, as `from_matrix` takes it.
            before: pairs of an earlier and a later city, or a dict from a city to the later ones.
        """
        changes: dict[str, Any] = {}
        if windows is not None:
            changes["windows"] = schedule_checks.checked_windows(windows, self.windows, self)
        if service is not None:
            changes["service"] = schedule_checks.checked_service(service, self.service, self)
        if times is not None:
            changes["times"] = schedule_checks.checked_times(times, self)
        if before is not None:
            changes["before"] = schedule_checks.checked_precedences(before, self.before, self)
        return replace(self, **changes) if changes else self

    def routed(
        self, *, start: Any = None, end: Any = None, closed: bool | None = None
    ) -> "Instance":
        """This instance with a route of its own. The arguments mean what they do for `solve`."""
        start = None if start is None else self.find(start, "start")
        end = None if end is None else self.find(end, "end")
        closed = checks.checked_closed(self.size, closed, start, end)
        return replace(self, start=start, end=None if closed else end, closed=closed)

    def located(self, points: Any, *, degrees: bool = False) -> "Instance":
        """This matrix with positions for maps: (x, y), or (latitude, longitude) with `degrees`."""
        if self.matrix is None:
            raise InputError("the instance has positions already, from which its costs follow")
        checked = checks.checked_points(points, "great_circle" if degrees else "euclidean")
        if len(checked) != self.size:
            raise InputError(f"there are {len(checked)} positions for {self.size} stops")
        return replace(self, points=checked, in_degrees=degrees)

    def unscheduled(self) -> "Instance":
        """The same costs and route, without windows, times and precedences."""
        return replace(self, windows=None, service=None, times=None, before=())

    @property
    def is_timed(self) -> bool:
        """Whether it has windows, service times or travel times."""
        return not (self.windows is None and self.service is None and self.times is None)

    @property
    def is_scheduled(self) -> bool:
        """Whether it has windows, service times, travel times or precedences."""
        return self.is_timed or bool(self.before)

    @property
    def is_plain(self) -> bool:
        """Whether it asks for nothing but a closed tour, from wherever."""
        return self.closed and not self.is_scheduled

    def check_plain(self, user: str) -> None:
        """Refuses an instance that asks for more than a closed tour, which `user` would ignore."""
        if not self.is_plain:
            listed = in_a_row(self._demands())
            raise InputError(
                f"{self.name or 'the instance'} has {listed}, which {user} would ignore"
            )

    def _demands(self) -> list[str]:
        present = {
            "time windows": self.windows is not None,
            "service times": self.service is not None,
            "travel times": self.times is not None,
            "precedences": bool(self.before),
            "an open path": not self.closed,
        }
        return [words for words, is_there in present.items() if is_there]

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

    def find(self, city: Any, what: str) -> int:
        """The position of a city that is given by position or by name. `what` is for errors."""
        if isinstance(city, str | Label):
            return self.position(city)
        return checks.checked_city(city, self.size, what)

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
        return ", ".join(filter(None, [*parts, *self._schedule_in_words(), self._route_in_words()]))

    def _schedule_in_words(self) -> list[str]:
        """Without what the reading has named already, with its source."""
        parts = []
        if self.windows is not None and ", windows from " not in self.reading:
            parts.append(f"time windows at {np.isfinite(self.windows).any(axis=1).sum():,} of them")
        if self.service is not None and ", service from " not in self.reading:
            parts.append("service times")
        has_source = ", a speed of " in self.reading or ", times from " in self.reading
        if self.times is not None and not has_source:
            parts.append("travel times apart from the costs")
        if count := len(self.before):
            parts.append(f"{count:,} {'precedence' if count == 1 else 'precedences'}")
        return parts

    def _route_in_words(self) -> str:
        start = "" if self.start is None else f" from stop {self.label(self.start)}"
        end = "" if self.end is None else f" to stop {self.label(self.end)}"
        if self.closed:
            return f"a tour{start}" if self.start else ""
        return f"an open path{start}{end}"
