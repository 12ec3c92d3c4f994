"""What a driver needs of each stop beyond its name: the user's notes, and the way there."""

import re
from dataclasses import dataclass
from urllib.parse import urlencode

from hkdist.formats.basics import numbers, vocabulary
from hkdist.formats.basics.text import printable
from hkdist.formats.documents import places
from hkdist.instances.instance import Instance

_DIRECTIONS = "https://www.google.com/maps/dir/?"
_ADDRESS = {"address", "adresse", "adres", "anschrift", "direccion", "indirizzo", "endereco"}
_ADDRESS |= {"street", "strasse", "адрес", "地址", "住所", "주소"}
_TOWN = {"city", "town", "postcode", "zip", "zipcode", "postal", "plz", "ort", "state", "country"}
_NOT_POSTAL = {"email", "mail", "ip", "web"}
_POSITION = vocabulary.LATITUDE | vocabulary.LONGITUDE | vocabulary.PAIR | {"x", "y", "z"}


@dataclass(frozen=True)
class Details:
    """Of one stop."""

    notes: list[str]
    link: str | None
    """Directions to its position, or else to its address."""


def _headed_columns(instance: Instance) -> dict[str, list[str]]:
    """Without those that the schedule shows."""
    table = instance.table
    if table is None or not table.header:
        return {}
    timing = table.timing if instance.is_timed else ()
    return {
        heading: [printable(row[column]) if column < len(row) else "" for row in table.rows]
        for column, heading in enumerate(table.header)
        if column not in timing
    }


def _is_postal(heading: str, known: set[str]) -> bool:
    return vocabulary.has(heading, known) and not vocabulary.has(heading, _NOT_POSTAL)


def _is_shown_elsewhere(instance: Instance, heading: str, cells: list[str]) -> bool:
    """The name and the position have their own places on the page."""
    if cells == [printable(name) for name in instance.names or ()]:
        return True
    is_numeric = all(numbers.count_in(cell) for cell in cells if cell)
    return is_numeric and vocabulary.has(heading, _POSITION)


def _destinations(instance: Instance, columns: dict[str, list[str]]) -> list[str]:
    if places.is_on_globe(instance):
        return [f"{north:.6f},{east:.6f}" for north, east in places.degrees_of(instance).tolist()]
    streets = [cells for heading, cells in columns.items() if _is_postal(heading, _ADDRESS)]
    if not streets:
        return [""] * instance.size
    parts = [cells for heading, cells in columns.items() if _is_postal(heading, _ADDRESS | _TOWN)]
    return [
        ", ".join(cells[city] for cells in parts if cells[city]) if streets[0][city] else ""
        for city in range(instance.size)
    ]


def details_of(instance: Instance) -> list[Details]:
    """For each city."""
    columns = _headed_columns(instance)
    noted = {
        heading: cells
        for heading, cells in columns.items()
        if not _is_shown_elsewhere(instance, heading, cells)
    }

    def note(heading: str, cell: str) -> str:
        speaks_for_itself = re.search(r"\w \w*[^\W\d]", cell) or _is_postal(
            heading, _ADDRESS | _TOWN
        )
        return cell if speaks_for_itself or not heading else f"{printable(heading)}: {cell}"

    return [
        Details(
            [note(heading, cells[city]) for heading, cells in noted.items() if cells[city]],
            _DIRECTIONS + urlencode({"api": 1, "destination": where}) if where else None,
        )
        for city, where in enumerate(_destinations(instance, columns))
    ]
