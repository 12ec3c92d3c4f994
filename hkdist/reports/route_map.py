"""Where the parts of a route's map go, so that none hides another. The page and the plot draw it.

Everything is placed greedily, in order of importance, and takes up a box that later parts avoid.
A number moves off its stop if that spot is taken, an arrow slides along its leg, and a name tries
each side of its number. What finds no room is left out. Units are pixels, and y points down.
"""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hkdist.formats.basics.text import printable
from hkdist.formats.documents import places
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import EARTH_RADIUS_KM, Floats
from hkdist.learning.positions import positions

FONT_SIZE = 10.0
MOST_NUMBERS = 60
_RADIUS = 9.0
_ARROW = 5.0
_MARGIN = 34.0
_LONGEST_NAME = 22
_FEW = 8
_MOST_ARROWS = 120


@dataclass(frozen=True)
class Plane:
    """The cities on a flat sheet, with y pointing north."""

    spots: Floats
    unit: str | None
    """Of the coordinates: "km", "" if it is unknown, or None if they only sketch the costs."""


@dataclass(frozen=True)
class Mark:
    """What to write at a city. Either text may be empty."""

    city: int
    number: str
    name: str
    is_start: bool = False


@dataclass(frozen=True)
class Badge:
    """A stop's number in a circle, at or near its spot."""

    mark: Mark
    spot: Floats
    centre: Floats
    radius: float

    @property
    def shift(self) -> float:
        """How far it is from its stop."""
        return math.dist(self.spot, self.centre)


@dataclass
class Drawing:
    """A map, ready to be drawn."""

    width: float
    height: float
    line: Floats
    dots: Floats
    scale_bar: tuple[Floats, str] | None = None
    """Its two ends, and its length in words."""
    badges: list[Badge] = field(default_factory=list)
    arrows: list[Floats] = field(default_factory=list)
    """The three corners of each."""
    names: list[tuple[Floats, str]] = field(default_factory=list)
    """The centre and the text of each."""

    @property
    def thickness(self) -> float:
        """Of the line. It gets thinner as the map fills up."""
        return min(2.0, 30 / math.sqrt(len(self.dots)))

    @property
    def is_crowded(self) -> bool:
        """Whether some stop has no number, or has it too far away to tell whose it is."""
        is_near = [badge.shift <= 3 * badge.radius for badge in self.badges]
        return sum(is_near) < len(self.dots)


def plane_of(instance: Instance) -> Plane:
    """Degrees are projected around their middle, and without positions the costs make a sketch."""
    if instance.points is None:
        sketch = positions(instance).astype(float) if instance.size > 1 else np.zeros((1, 2))
        return Plane(sketch, None)
    if not places.is_on_globe(instance):
        return Plane(instance.points[:, :2], "")
    latitudes, longitudes = np.radians(places.degrees_of(instance)).T
    # The map is cut at the widest gap in longitude, which need not be at the date line.
    ordered = np.sort(longitudes)
    gaps = np.diff(ordered, prepend=ordered[-1] - math.tau)
    eastward = (longitudes - ordered[gaps.argmax()]) % math.tau
    squeeze = max(math.cos((latitudes.min() + latitudes.max()) / 2), 0.01)
    return Plane(EARTH_RADIUS_KM * np.column_stack([eastward * squeeze, latitudes]), "km")


def text_width(text: str) -> float:
    """Enough room for the text in any common sans-serif font."""

    def letter_width(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW@%":
            return 1.05
        if letter in " .,:'!Iijlftr":
            return 0.38
        return 0.78 if letter.isupper() or not letter.isascii() else 0.64

    return FONT_SIZE * sum(map(letter_width, text))


def shortened(name: str, most: int = _LONGEST_NAME) -> str:
    """A name on one line, of at most this many letters."""
    name = " ".join(printable(name).split())
    return name if len(name) <= most else name[: most - 1].rstrip() + "…"


class _Room:
    """The boxes that are taken, each as its centre and half its size."""

    def __init__(self, width: float, height: float) -> None:
        self._size = np.array([width, height])
        self._centres, self._halves = np.empty((0, 2)), np.empty((0, 2))

    def take_first(self, centres: Floats, half: Sequence[float]) -> Floats | None:
        """Takes a box at the first of these centres where it is free and on the map."""
        is_inside = ((centres >= half) & (centres <= self._size - half)).all(axis=1)
        touches = np.abs(centres[:, None] - self._centres) < self._halves + half
        free = centres[is_inside & ~np.any(touches[..., 0] & touches[..., 1], axis=1)]
        if not len(free):
            return None
        self._centres = np.vstack([self._centres, free[0]])
        self._halves = np.vstack([self._halves, half])
        return np.array(free[0])


def _rings(radii: Sequence[float]) -> Floats:
    angles = np.linspace(0, math.tau, 16, endpoint=False)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.concatenate([radius * ring for radius in radii])


def _badges(room: _Room, pixels: Floats, marks: Sequence[Mark], needed: int) -> Iterator[Badge]:
    """All that fit on their own spots come first. Only the first `needed` marks may move."""
    radius = max([_RADIUS, *(2 + 3.3 * len(mark.number) for mark in marks)])
    waiting = []
    for place, mark in enumerate(marks):
        spot = pixels[mark.city]
        if room.take_first(spot[None], (radius, radius)) is not None:
            yield Badge(mark, spot, spot, radius)
        elif place < needed:
            waiting.append(mark)
    offsets = _rings([radius * steps for steps in np.arange(1.5, 12, 0.5)])
    for mark in waiting:
        spot = pixels[mark.city]
        if (centre := room.take_first(spot + offsets, (radius, radius))) is not None:
            yield Badge(mark, spot, centre, radius)


def _arrows(room: _Room, line: Floats) -> Iterator[Floats]:
    lengths = np.hypot(*np.diff(line, axis=0).T)
    legs = np.flatnonzero(lengths > 2 * _ARROW)
    for leg in legs[:: len(legs) // _MOST_ARROWS + 1]:
        step = line[leg + 1] - line[leg]
        tried = line[leg] + np.outer([0.5, 0.6, 0.4, 0.7, 0.3], step)
        centre = room.take_first(tried, (0.7 * _ARROW, 0.7 * _ARROW))
        if centre is not None:
            ahead = step * (_ARROW / lengths[leg])
            aside = 0.8 * np.array([-ahead[1], ahead[0]])
            yield np.array([centre + ahead, centre - ahead + aside, centre - ahead - aside])


def _names(
    room: _Room, drawing: Drawing, pixels: Floats, marks: Sequence[Mark]
) -> Iterator[tuple[Floats, str]]:
    """Each name takes the free side of its stop where it covers the least of the line."""
    samples = max(2, min(100, 10_000 // len(drawing.dots)))  # on each leg
    along = np.linspace(drawing.line[:-1], drawing.line[1:], samples).reshape(-1, 2)
    ink = np.concatenate([drawing.dots, along])
    badges = {badge.mark.city: badge for badge in drawing.badges}
    sides = np.array(
        [(1, 0), (-1, 0), (0, -1), (0, 1), (0.6, -1), (-0.6, -1), (0.6, 1), (-0.6, 1)]
        + [(1, -0.6), (-1, -0.6), (1, 0.6), (-1, 0.6)]
    )
    for mark in marks:
        name, badge = shortened(mark.name), badges.get(mark.city)
        if not name or (mark.number and not badge):
            continue
        anchor, radius = (badge.centre, badge.radius) if badge else (pixels[mark.city], 3)
        half = np.array([text_width(name) / 2, 0.62 * FONT_SIZE])
        tried = anchor + sides * (half + radius + 1)
        for other in drawing.badges:  # a name that touches two numbers could be either's
            if other is not badge:
                tried = tried[(np.abs(tried - other.centre) > half + other.radius + 2).any(axis=1)]
        covered = (np.abs(tried[:, None] - ink) < half).all(axis=2).sum(axis=1)
        centre = room.take_first(tried[covered.argsort(kind="stable")], half.tolist())
        if centre is not None:
            yield centre, name


def _scale_bar(room: _Room, height: float, zoom: float, unit: str) -> tuple[Floats, str]:
    most = 80 / zoom
    power = 10.0 ** math.floor(math.log10(most))
    length = power * max(digit for digit in (1, 2, 5) if digit == 1 or digit * power <= most)
    words = f"{1000 * length:g} m" if unit == "km" and length < 1 else f"{length:g} {unit}".strip()
    half = (length * zoom + text_width(words) + 16) / 2
    room.take_first(np.array([[half, height - 10]]), (half, 10))
    return np.array([[10, height - 10], [10 + length * zoom, height - 10]]), words


def _framed(plane: Plane, marks: Sequence[Mark]) -> Sequence[Mark]:
    """The marks that the map must hold. A far start would shrink all the others to a blot."""
    if not marks[0].is_start or len(marks) < _FEW:
        return marks
    spots = plane.spots[[mark.city for mark in marks]]
    is_far = 0 < 2 * np.ptp(spots[1:], axis=0).max() < np.ptp(spots, axis=0).max()
    return marks[1:] if is_far else marks


def _at_the_edge(inside: Floats, outside: Floats, size: Floats) -> Floats:
    """Where the line between the two leaves the map, with room for a number."""
    step = outside - inside
    edge = np.clip(outside, 1.5 * _RADIUS, size - 1.5 * _RADIUS)
    return inside + step * min((edge - inside)[step != 0] / step[step != 0])


def lay_out(
    plane: Plane,
    walk: Sequence[int],
    marks: Sequence[Mark],
    size: tuple[int, int],
    most_numbers: int = MOST_NUMBERS,
) -> Drawing:
    """A map of the marked cities and the line through `walk`, as wide as `size` and no higher."""
    framed = [mark.city for mark in _framed(plane, marks)]
    low, high = plane.spots[framed].min(axis=0), plane.spots[framed].max(axis=0)
    per_pixel = float(((high - low) / (np.array(size) - 2 * _MARGIN)).max())
    zoom = 1 / per_pixel if per_pixel > 1e-300 else 0.0
    width, height = size[0], max(round((high - low)[1] * zoom + 2 * _MARGIN), size[1] // 2)
    pixels = (plane.spots - (low + high) / 2) * (zoom, -zoom) + (width / 2, height / 2)
    drawing = Drawing(width, height, pixels[list(walk)], pixels[framed])

    start = marks[0]
    if (
        len(framed) < len(marks)
        and (np.abs(pixels[start.city] / (width, height) - 0.5) > 0.47).any()
    ):
        beside = marks[1 if walk[0] == start.city else -1].city
        corner = np.array([width, height])
        pixels[start.city] = _at_the_edge(pixels[beside], pixels[start.city], corner)
        marks = [replace(start, name=f"{shortened(start.name, 10)} (off map)"), *marks[1:]]

    room = _Room(width, height)
    if plane.unit is not None and zoom:
        drawing.scale_bar = _scale_bar(room, height, zoom, plane.unit)
    is_few = len(marks) <= most_numbers
    if not is_few:
        stride = _round_stride(len(marks))
        marks = [marks[0], *marks[stride - 1 :: stride]]
    numbered = [mark for mark in marks if mark.number]
    drawing.badges += _badges(room, pixels, numbered, len(numbered) if is_few else 1)
    drawing.arrows += _arrows(room, drawing.line)
    drawing.names += _names(room, drawing, pixels, marks if is_few else numbered[:1])
    return drawing


def _round_stride(count: int) -> int:
    """Every how many stops a number is shown: 5, 10, 20, 50 and so on."""
    strides = (digit * 10**power for power in range(9) for digit in (5, 10, 20))
    return next(stride for stride in strides if count / stride <= 30)
