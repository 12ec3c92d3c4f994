"""The units that headings and options state."""

import math
import re
from typing import Any, NamedTuple

from hkdist.errors import InputError
from hkdist.formats.basics import vocabulary
from hkdist.formats.basics.times import UNIT_OF_WORD
from hkdist.instances.clock import DISTANCE_UNITS

_DISTANCE_WORDS = {
    "m": "m metre metres meter meters metros metri м 米",
    "km": "km kms kilometre kilometres kilometer kilometers kilometros км 公里",
    "mi": "mi mile miles",
}
_DISTANCE_OF_WORD = {word: unit for unit, own in _DISTANCE_WORDS.items() for word in own.split()}
_TIME = set(vocabulary.plain("time times duration durations traveltime dauer zeit durée").split())
_METRES_AN_HOUR = {"km/h": 1000.0, "mph": DISTANCE_UNITS["mi"], "m/s": 3600.0}
_SPEED_SPELLINGS = {"kmh": "km/h", "kph": "km/h", "mi/h": "mph"}


def _last_stated(heading: str, known: dict[str, str]) -> str | None:
    words = vocabulary.all_words(re.sub(r"[(\[]|['’]s\b", " ", heading))
    return next((known[word] for word in reversed(words) if word in known), None)


def time_unit_in(heading: str) -> str | None:
    """The "s", "min" or "h" in a heading such as "service (minutes)"."""
    return _last_stated(heading, UNIT_OF_WORD)


def distance_unit_in(heading: str) -> str | None:
    """The "m", "km" or "mi" in a heading such as "x_km"."""
    return _last_stated(heading, _DISTANCE_OF_WORD)


def names_a_time(heading: str) -> bool:
    """Whether a column of costs holds travel times."""
    is_distance = distance_unit_in(heading) is not None
    return vocabulary.has(heading, _TIME) or (time_unit_in(heading) is not None and not is_distance)


def cost_unit_in(heading: str) -> str | None:
    """The unit of a column of costs."""
    return time_unit_in(heading) if names_a_time(heading) else distance_unit_in(heading)


class Speed(NamedTuple):
    """A speed as the user gave it."""

    amount: float
    unit: str | None

    @classmethod
    def of(cls, given: Any) -> "Speed":
        """From a number, or from text such as "40 km/h"."""
        match = re.fullmatch(r"([0-9]+(?:[.,][0-9]+)?) ?([a-z/]*)", str(given).strip().lower())
        amount = float(match[1].replace(",", ".")) if match else 0
        unit = _SPEED_SPELLINGS.get(match[2], match[2] or None) if match else None
        if not 0 < amount < math.inf or unit not in (None, *_METRES_AN_HOUR):
            raise InputError(
                f"the speed must be a number above 0, perhaps with km/h, mph or m/s, not {given!r}"
            )
        return cls(amount, unit)

    def seconds_for_one(self, distance_unit: str) -> float:
        """How long one unit of distance takes."""
        return (
            3600 * DISTANCE_UNITS[distance_unit] / (self.amount * _METRES_AN_HOUR[self.unit or ""])
        )

    def beside(self, distance_unit: str) -> "Speed":
        """With the unit that a bare number has beside such distances."""
        return Speed(self.amount, self.unit or ("mph" if distance_unit == "mi" else "km/h"))
