"""Solomon's layout of customers with time windows, and Dumas's variant of it.

Each line holds a number, x, y, a demand, the earliest and the latest time, and the service time.
The first is the depot. Dumas's files begin with "!!" and end with a customer 999 of zeros.
"""

import re
from dataclasses import replace

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.basics import fleet
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.plain_text.number_text import number_section
from hkdist.formats.plain_text.tsplib_sections import Section
from hkdist.instances import checks
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats

_GAP = r"[\s._-]*"
_COLUMNS = {
    "number": rf"CUST(?:OMER)?(?:{_GAP}(?:NO|NUMBER|ID))?",
    "x": rf"X{_GAP}COORD",
    "y": rf"Y{_GAP}COORD",
    "demand": "DEMAND",
    "ready": rf"READY(?:{_GAP}TIME)?",
    "due": rf"DUE(?:{_GAP}(?:DATE|TIME))?",
    "service": rf"SERVICE(?:{_GAP}TIME)?",
}
_NEEDED = {"number", "x", "y", "ready", "due"}
_HEADING = re.compile(
    "|".join([*(rf"(?P<{key}>{words})\b" for key, words in _COLUMNS.items()), r"\w+"]), re.I
)
_VEHICLES = re.compile(r"(?i)NUMBER\W+CAPACITY\W+(\d+)|VEHICLE\W+NUMBER\W+(\d+)")
_HEAD = 10_000


def _heading_line(text: str) -> re.Match[str] | None:
    for line in re.finditer(r"(?im)^.*COORD.*$", text[:_HEAD]):
        if {heading.lastgroup for heading in _HEADING.finditer(line[0])} >= _NEEDED:
            return line
    return None


def has_layout(text: str) -> bool:
    """Whether the layout's line of headings is near the start."""
    return _heading_line(text) is not None


def _columns(headings: str, section: Section) -> dict[str, Floats]:
    """The known columns by their keys, in whatever order they come."""
    found = list(_HEADING.finditer(headings))
    for line, words in section.rows():
        if len(words) != len(found):
            raise InputError(f"line {line}: expected {len(found)} numbers, found {len(words)}")
    columns = {}
    for heading, values in zip(found, section.numbers().reshape(-1, len(found)).T, strict=True):
        if heading.lastgroup is None or heading.lastgroup in columns:
            guess(f"the column {heading[0]} is left out")
        else:
            columns[heading.lastgroup] = values
    return columns


def read_layout(text: str, options: ReadOptions) -> Instance:
    """Solomon's costs are the true distances, and Dumas's are rounded down."""
    heading = _heading_line(text)
    assert heading is not None
    above = text[: heading.start()]
    section = number_section(text[heading.end() :], options, above.count("\n") + 1)
    columns = _columns(heading[0], section)
    last = {key: values[-1] for key, values in columns.items() if values[-1:].any()}
    has_end_mark = last == {"number": 999}
    if has_end_mark:
        columns = {key: values[:-1] for key, values in columns.items()}
    if not len(columns["number"]):
        raise InputError("there are no customers under the headings")
    lines = [line for line, _ in section.rows()]
    points = checks.checked_points(
        np.stack([columns["x"], columns["y"]], axis=1),
        "euclidean",
        lambda row, _: f"a coordinate in line {lines[row]}",
    )
    instance = Instance.from_points(points, names=(f"{own:.15g}" for own in columns["number"]))
    instance = replace(instance, reading="from Solomon's layout")
    if has_end_mark or above.lstrip(' \t\n"').startswith("!!"):
        instance = replace(
            instance,
            metric=None,
            matrix=np.floor(instance.costs()),
            integral=True,
            reading="from Dumas's layout, distances rounded down",
        )
    if np.any(columns.get("demand", 0)):
        fleet.warn_of_loads("the column DEMAND")
    if vehicles := _VEHICLES.search(above):
        fleet.warn_of_vehicles(float(vehicles[1] or vehicles[2]))
    return instance.scheduled(
        windows=np.stack([columns["ready"], columns["due"]], axis=1),
        service=columns["service"] if np.any(columns.get("service", 0)) else None,
    )
