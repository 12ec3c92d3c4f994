"""The one-instance-a-line text of the neural-optimisation community."""

import re
from dataclasses import replace

import numpy as np

from hkdist.errors import InputError, prefixed
from hkdist.formats.tsplib_sections import Section
from hkdist.instances import checks
from hkdist.instances.instance import Instance


def is_line_set(text: str) -> bool:
    """Whether the text starts with numbers and the word "output"."""
    return re.match(r"\s*[-+.\d][-+.\deE \t]*[ \t]output\b", text) is not None


def read_lines(text: str) -> list[Instance]:
    """Each line is "x1 y1 x2 y2 ...", and then optionally "output" and a tour counted from 1."""
    instances = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        coordinates, tour = (
            Section("", part, number).numbers() for part in line.partition("output")[::2]
        )
        with prefixed(f"line {number}"):
            if len(coordinates) % 2:
                raise InputError(f"{len(coordinates)} coordinates do not make pairs")
            instance = Instance.from_points(coordinates.reshape(-1, 2))
            if len(tour):
                if not np.isin(tour, np.arange(1, instance.size + 1)).all():
                    raise InputError(f"the tour must count the cities from 1 to {instance.size}")
                cities = checks.checked_tour(tour.astype(int) - 1, instance.size, "the tour")
                instance = replace(instance, known_tour=tuple(cities))
        instances.append(instance)
    return instances
