"""The one-instance-a-line text of the neural-optimisation community."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from hkdist.errors import InputError, prefixed
from hkdist.formats.basics.costs import without_missing
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.plain_text.tsplib_sections import Section
from hkdist.formats.structures import schedule_arrays
from hkdist.formats.structures.arrays import read_array
from hkdist.instances import checks
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats

_SECTION = re.compile(rf"\b({'|'.join(schedule_arrays.NAMES)})\b")


def is_line_set(text: str) -> bool:
    """Whether the text starts with numbers and the word "output"."""
    return re.match(r"\s*[-+.\d][-+.\deEinf \t]*[ \t]output\b", text) is not None


def _is_matrix(values: Floats, tour: Floats) -> bool:
    """The tour tells the number of cities. Without one, a diagonal of zeros tells a matrix."""
    side = math.isqrt(len(values))
    if side < 3 or side**2 != len(values):
        return False
    if len(tour):
        return len(np.unique(tour)) == side
    return not values[:: side + 1].any() or len(values) % 2 == 1


def _instance(values: Floats, tour: Floats, options: ReadOptions) -> Instance:
    if _is_matrix(values, tour):
        matrix = without_missing(values.reshape(math.isqrt(len(values)), -1), options)
        instance = replace(Instance.from_matrix(matrix), reading="from a line of costs")
    elif len(values) % 2:
        raise InputError(f"{len(values)} coordinates do not make pairs")
    else:
        flat = replace(options, kind="points", columns=None, degrees=options.degrees or False)
        instance = replace(read_array(values.reshape(-1, 2), flat), reading="from a line of points")
    if not len(tour):
        return instance
    if not np.isin(tour, np.arange(1, instance.size + 1)).all():
        raise InputError(f"the tour must count the cities from 1 to {instance.size}")
    cities = checks.checked_tour((tour.astype(int) - 1).tolist(), instance.size, "the tour")
    return replace(instance, known_tour=tuple(cities))


def each_line(lines: Iterable[str], options: ReadOptions) -> Iterator[Instance]:
    """Each line is points or a matrix, and then optionally "output" and a tour counted from 1.

    After the tour come its constraints, if any, each as its name and its numbers.
    """
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        head, _, tail = line.partition("output")
        tail, *named = _SECTION.split(tail)
        values, tour, *arrays = (
            Section("", part, number).numbers() for part in (head, tail, *named[1::2])
        )
        with prefixed(f"line {number}"):
            instance = _instance(values, tour if tour.any() else tour[:0], options)
            if named:
                by_name = dict(zip(named[::2], arrays, strict=True))
                instance = schedule_arrays.with_arrays(instance, by_name)
        yield instance


def read_lines(text: str) -> list[Instance]:
    """The instances in such a text."""
    return list(each_line(text.split("\n"), ReadOptions()))


def format_line(instance: Instance, tour: Sequence[int] | None, closed: bool) -> str:
    """The instance, and its tour counted from 1, back to the start if closed; zeros for none."""
    form = training_form(instance)
    # ML4CO-Kit wants one space between coordinates but two between costs, and fails without a tour.
    values = (" " if form is instance.points else "  ").join(map(repr, form.ravel().tolist()))
    cities = list(tour or [-1] * instance.size)
    cities += cities[:1] if closed and instance.closed else []
    words = [values, "output", *(str(city + 1) for city in cities)]
    for name, array in schedule_arrays.arrays_of(instance).items():
        words += [name, *map(repr, array.ravel().tolist())]
    return " ".join(words) + "\n"


def training_form(instance: Instance) -> Floats:
    """The points where straight lines between them are the costs, and else the cost matrix."""
    points = instance.points
    # Without their rounding, the distances might not keep the windows.
    rounded = () if instance.is_scheduled else ("EUC_2D", "CEIL_2D")
    is_plain = instance.metric in ("euclidean", *rounded)
    return points if is_plain and points is not None and points.shape[1] == 2 else instance.costs()
