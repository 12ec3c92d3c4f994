"""TSPLIB files (Reinelt, 1991): instances and tours."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hkdist.errors import InputError, in_a_row
from hkdist.formats.basics.costs import cost_instance, warn_of_minus_one
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.plain_text import tsplib_schedules
from hkdist.formats.plain_text.tsplib_sections import Section, is_tsplib, split_sections
from hkdist.instances import checks, limits, metrics
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats, Ints

_ASYMMETRIC_TYPES = ("ATSP", "SOP", "ATSPTW")
_TYPES = ("TSP", "HCP", *_ASYMMETRIC_TYPES, "TSPTW", "PDTSP", "PDPTW", "VRPTW", "CVRPTW")
# Each triangular layout as the rows of (upper triangle?, with the diagonal?).
_TRIANGLES = {
    f"{half}_{'DIAG_' if diagonal else ''}{way}": ((half == "UPPER") == (way == "ROW"), diagonal)
    for half in ("UPPER", "LOWER")
    for diagonal in (False, True)
    for way in ("ROW", "COL")
}


def _word(keywords: dict[str, str], key: str, default: str = "") -> str:
    return next(iter(keywords.get(key, "").replace("(", " ").upper().split()), default)


def _dimension(keywords: dict[str, str]) -> int:
    text = _word(keywords, "DIMENSION")
    if not (text.isascii() and text.isdecimal() and len(text) < 30):
        raise InputError(f"DIMENSION must be a number of cities, not {text[:40]!r}")
    return int(text)


def _need(sections: dict[str, Section], name: str) -> Section:
    if name not in sections:
        raise InputError(f"{name} is missing")
    return sections[name]


def _read_weights(section: Section, layout: str, size: int) -> Floats:
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise InputError(f"EXPLICIT weights need a known EDGE_WEIGHT_FORMAT, not {layout!r}")
    upper, diagonal = _TRIANGLES.get(layout, (True, True))
    side = size if diagonal else size - 1
    wanted = size * size if layout == "FULL_MATRIX" else side * (side + 1) // 2
    weights = section.numbers()
    if layout == "FULL_MATRIX" and len(weights) == wanted + 1 and weights[0] == size:
        weights = weights[1:]  # SOP files repeat their dimension
    if len(weights) != wanted:
        raise InputError(
            f"{layout} of {size} cities: expected {wanted} weights, found {len(weights)}"
        )
    if layout == "FULL_MATRIX":
        return weights.reshape(size, size)
    filled = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    filled = filled.T if upper else filled
    matrix = np.zeros((size, size))
    matrix[filled] = weights
    return np.where(filled, matrix, matrix.T)


def _read_points(section: Section, size: int, metric: str) -> tuple[Floats, list[int]]:
    """The points and their numbers, in the order of the numbers."""
    width = 1 + metrics.dimensions(metric)[0]
    numbers = section.numbers()
    if metric == "euclidean" and len(numbers) == 4 * size:
        width = 4
    if len(numbers) != width * size:
        for offset, line in enumerate(section.text.split("\n")):
            if len(line.split()) not in (0, width):
                where = f"line {section.first_line + offset}"
                raise InputError(f"{where}: expected a city's number and {width - 1} coordinates")
        raise InputError(f"{section.name}: expected {size} cities, found {len(numbers) // width}")
    table = numbers.reshape(size, width)
    points = checks.checked_points(
        table[:, 1:], metric, lambda row, axis: f"line {section.line_of(row * width + 1 + axis)}"
    )
    seen: set[float] = set()
    for row, number in enumerate(table[:, 0].tolist()):
        if number in seen or not number.is_integer():
            where = f"line {section.line_of(row * width)}"
            raise InputError(f"{where}: {number:g} is not a new, whole city number")
        seen.add(number)
    order = np.argsort(table[:, 0])
    return points[order], [int(number) for number in table[order, 0]]


def _read_edges(section: Section, numbers: Sequence[int], layout: str = "EDGE_LIST") -> Ints:
    lists = section.lists(numbers)
    if layout == "ADJ_LIST":
        lists = [[own[0], other] for own in lists for other in own[1:]]
    elif layout != "EDGE_LIST":
        raise InputError(f"EDGE_DATA_FORMAT must be EDGE_LIST or ADJ_LIST, not {layout!r}")
    if any(len(own) % 2 for own in lists):
        raise InputError(f"{section.name} must list pairs of cities")
    return np.array([city for own in lists for city in own], np.int64).reshape(-1, 2)


def _read_costs(keywords: dict[str, str], sections: dict[str, Section]) -> Instance:
    size = _dimension(keywords)
    implied = "EXPLICIT" if "EDGE_WEIGHT_SECTION" in sections else ""
    metric = _word(keywords, "EDGE_WEIGHT_TYPE", implied)
    metric = "euclidean" if metric == "EXACT_2D" else metric  # LKH's name
    if metric in metrics.DISTANCES:
        limits.check_city_count(size, limits.MAX_POINTS, "coordinates")
        points, numbers = _read_points(_need(sections, "NODE_COORD_SECTION"), size, metric)
        return Instance.from_points(points, metric=metric, names=numbers)
    if metric != "EXPLICIT":
        known = ", ".join(name for name in metrics.DISTANCES if name.isupper())
        raise InputError(f"EDGE_WEIGHT_TYPE is {metric or 'missing'}; use EXPLICIT, {known}")

    limits.check_city_count(size, limits.MAX_MATRIX_CITIES, "a matrix")
    section = _need(sections, "EDGE_WEIGHT_SECTION")
    matrix, _ = checks.checked_matrix(
        _read_weights(section, _word(keywords, "EDGE_WEIGHT_FORMAT"), size),
        lambda i, j: f"the weight from city {i + 1} to city {j + 1}",
        exact=not any(mark in section.text for mark in ".eE"),
    )
    instance = Instance.from_matrix(matrix, names=range(1, size + 1))
    drawing = sections.get("DISPLAY_DATA_SECTION") or sections.get("NODE_COORD_SECTION")
    drawn = _read_points(drawing, size, "euclidean")[0] if drawing else None
    return replace(instance, points=drawn)


def _unit_costs(keywords: dict[str, str], sections: dict[str, Section]) -> Instance:
    """A Hamiltonian cycle problem, in which each listed edge costs 1."""
    size = _dimension(keywords)
    limits.check_city_count(size, limits.MAX_MATRIX_CITIES, "a matrix")
    _need(sections, "EDGE_DATA_SECTION")
    return Instance.from_matrix(np.ones((size, size)), names=range(1, size + 1))


def _with_marks(instance: Instance, kind: str, options: ReadOptions) -> Instance:
    """A TSP file that is not symmetric may only fill one triangle, and either may mark roads."""
    if instance.matrix is None:
        return instance
    if not options.missing_marks and not (kind == "TSP" and instance.directed):
        warn_of_minus_one(instance.matrix, options)
        return instance
    options = replace(options, kind="matrix", one_way=options.one_way or kind in _ASYMMETRIC_TYPES)
    marked = cost_instance(instance.matrix, options, "", instance.names)
    return replace(marked, points=instance.points)


def read_tsplib(text: str, options: ReadOptions | None = None) -> Instance:
    """The instance in the text of a TSPLIB file."""
    keywords, sections = split_sections(text)
    kind = _word(keywords, "TYPE", "TSP")
    if kind not in _TYPES:
        raise InputError(f"TYPE is {kind}; hkdist reads {in_a_row(_TYPES)}")
    if kind in _ASYMMETRIC_TYPES:
        limits.check_asymmetric_size(_dimension(keywords))
    sections, signed_names = tsplib_schedules.without_signed_names(sections)
    if kind == "HCP":
        instance = _unit_costs(keywords, sections)
    elif kind == "SOP":
        instance = tsplib_schedules.sequential_ordering(_read_costs(keywords, sections))
    else:
        instance = _with_marks(_read_costs(keywords, sections), kind, options or ReadOptions())
    numbers = [int(name) for name in instance.names or ()]
    directed = instance.directed or kind in _ASYMMETRIC_TYPES
    if "EDGE_DATA_SECTION" in sections:
        layout = _word(keywords, "EDGE_DATA_FORMAT", "EDGE_LIST")
        u, v = _read_edges(sections["EDGE_DATA_SECTION"], numbers, layout).T
        costs = instance.costs()
        present = np.eye(len(costs), dtype=bool)
        present[u, v] = True
        if not directed:
            present |= present.T
        instance = replace(instance, metric=None, matrix=np.where(present, costs, np.inf))
    if "FIXED_EDGES_SECTION" in sections:
        instance = instance.constrained(_read_edges(sections["FIXED_EDGES_SECTION"], numbers))
    if signed_names:
        instance = tsplib_schedules.with_signed_names(instance, signed_names)
    instance = tsplib_schedules.with_schedule(instance, kind, keywords, sections, numbers)
    fixed = f" with {len(instance.mandatory)} fixed edges" if len(instance.mandatory) else ""
    return replace(instance, directed=directed, reading=f"from a TSPLIB {kind} file{fixed}")


def _city_numbers(instance: Instance) -> list[int]:
    """The numbers that the instance's own file gave its cities, or else 1, 2, 3, ..."""
    names = instance.names or ()
    from_tsplib = instance.metric is not None and instance.metric.isupper()
    if from_tsplib and all(name.isdecimal() for name in names) and len(set(names)) == instance.size:
        return [int(name) for name in names]
    return list(range(1, instance.size + 1))


def _bare_tour(text: str, size: int) -> list[int]:
    """Concorde's count and cities from 0, linkern's edges, or just the cities, from 0 or from 1."""
    values = Section("", text.replace(",", " "), 1).numbers()
    if not (np.abs(values) <= 2**53).all() or (values != np.floor(values)).any():
        raise InputError("a tour must list the cities by whole numbers")
    cities = values.astype(np.int64).tolist()
    if len(cities) == 2 + 3 * size and cities[:2] == [size, size]:
        return list(cities[2::3])
    is_closed_list = len(cities) == size + 1 and cities[0] == cities[-1] and 0 not in cities
    if len(cities) == size + 1 and cities[0] == size and not is_closed_list:
        cities = cities[1:]
    return list(cities) if 0 in cities else [city - 1 for city in cities]


def parse_tour(text: str, instance: Instance) -> list[int]:
    """The first tour of a TSPLIB .tour file, or that of one of Concorde's, as positions."""
    if not is_tsplib(text):
        return checks.checked_tour(_bare_tour(text, instance.size), instance.size, "the tour")
    tours = _need(split_sections(text)[1], "TOUR_SECTION").lists(_city_numbers(instance))
    return checks.checked_tour(tours[0] if tours else [], instance.size, "the tour")


def format_tour(instance: Instance, tour: Sequence[int], comment: str) -> str:
    """The text of a .tour file."""
    numbers = _city_numbers(instance)
    name = " ".join(instance.name.split()) or "tour"
    head = [f"NAME : {name}", f"COMMENT : {comment}", "TYPE : TOUR", f"DIMENSION : {len(tour)}"]
    return "\n".join([*head, "TOUR_SECTION", *(str(numbers[city]) for city in tour), "-1", "EOF\n"])
