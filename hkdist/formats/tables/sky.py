"""Tables of sky coordinates in hours, which hkdist refuses with advice."""

import re

from hkdist.errors import InputError
from hkdist.formats.basics import vocabulary
from hkdist.formats.tables.cells import MOST_TITLE_ROWS, Row

_ASCENSION = re.compile(r"(?:ra|rightascension)(?:j?2000|icrs)?(?:h|hrs?|hours?|hms)?")
_DECLINATION = re.compile(r"(?:de|dec|decl|declination)(?:j?2000|icrs)?(?:d|deg|dms)?")
_HOURS = {"h", "hr", "hrs", "hour", "hours", "hms", "rah"}
_POSITION = re.compile(
    r"\b\d\d?(?:h ?\d\d?m ?(?:[\d.]+s?)?|:\d\d:[\d.]+) +[-+−]\d\d?(?:[d°]|:\d\d:)"
)


def _is_headed_in_hours(header: Row, below: Row) -> bool:
    keys = ["".join(vocabulary.all_words(cell)) for cell in header.cells[:50]]
    column = next((i for i, key in enumerate(keys) if _ASCENSION.fullmatch(key)), None)
    if column is None or not any(map(_DECLINATION.fullmatch, keys)):
        return False
    says_hours = not _HOURS.isdisjoint(re.findall("[a-z]+", header.cells[column].lower()))
    is_in_parts = len(below.cells) >= len(header.cells) + 4  # as in 23 57 59 +50 58 00
    return says_hours or is_in_parts or bool(re.match(r"\d\d? ?[h: ] ?\d", below.cell(column)))


def refuse_hours(rows: list[Row]) -> None:
    """Raises InputError if the rows hold right ascensions in hours, and declinations."""
    top = rows[:MOST_TITLE_ROWS]
    is_headed = any(map(_is_headed_in_hours, top, top[1:]))
    if is_headed or sum(bool(_POSITION.search(" ".join(row.cells[:9]))) for row in top) > 1:
        raise InputError(
            "these are sky coordinates with the right ascension in hours, which hkdist does not "
            "read; export them in decimal degrees, at 15 to the hour, and head them lon and lat"
        )
