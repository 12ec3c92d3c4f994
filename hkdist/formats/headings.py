"""Finds the coordinate and name columns of a table by their headings."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from hkdist.errors import InputError

_LATITUDE = {"lat", "latitude", "latitud", "breite", "breitengrad"}
_LONGITUDE = {"lon", "lng", "long", "longitude", "longitud", "laenge", "länge", "längengrad"}
_PLANE = ({"x", "easting"}, {"y", "northing"}, {"z"})
_NAMES = ("name", "city", "label", "site", "stop", "place", "location", "address", "node", "id")
_FILLER = {"coord", "coordinate", "coordinates", "pos", "position", "deg", "degrees", "m", "km"}


@dataclass(frozen=True)
class Layout:
    """Which columns hold the coordinates and the names, and how distances follow from them."""

    axes: tuple[int, ...]
    metric: str
    names: int | None


def _words(heading: str) -> list[str]:
    """The words of a heading, without its unit: "xCoord (m)" gives ["x"]."""
    text = re.sub(r"[(\[].*", "", unicodedata.normalize("NFKC", heading))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    return [word for word in re.findall(r"[^\W_]+", text) if word not in _FILLER]


def _find(header: Sequence[str], spellings: set[str]) -> int | None:
    words = [_words(heading) for heading in header]
    found = [i for i, own in enumerate(words) if len(own) == 1 and own[0] in spellings]
    found = found or [i for i, own in enumerate(words) if len(own) == 2 and spellings & set(own)]
    if len(found) > 1:
        rivals = " and ".join(repr(header[i]) for i in found[:2])
        raise InputError(f"columns {rivals} name the same coordinate; choose with --columns")
    return found[0] if found else None


def _name_column(header: Sequence[str], axes: tuple[int, ...]) -> int | None:
    others = [i for i in range(len(header)) if i not in axes]
    for wanted in _NAMES:
        for i in others:
            if wanted in _words(header[i]):
                return i
    return others[0] if others and others[0] < min(axes) else None


def recognise(header: Sequence[str]) -> Layout | None:
    """The layout that the headings announce, if any."""
    if len(header) > 200:  # a matrix, whose cities may be called anything
        return None
    globe = (_find(header, _LATITUDE), _find(header, _LONGITUDE))
    plane = tuple(_find(header, spellings) for spellings in _PLANE)
    on_globe, on_plane = None not in globe, None not in plane[:2]
    if on_globe and on_plane and set(globe) != set(plane[:2]):
        raise InputError("there are both x/y and latitude/longitude; choose with --columns")
    if not on_globe and not on_plane:
        return None
    axes = tuple(i for i in (globe if on_globe else plane) if i is not None)
    if len(set(axes)) < len(axes):
        return None
    return Layout(axes, "great_circle" if on_globe else "euclidean", _name_column(header, axes))


def chosen(header: Sequence[str], wanted: Sequence[str]) -> Layout:
    """The layout that the user asked for, by headings or by column numbers from 1."""
    folded = [heading.casefold() for heading in header]
    axes = []
    for column in wanted:
        if column.casefold() in folded:
            axes.append(folded.index(column.casefold()))
        elif column.isdecimal() and 1 <= int(column) <= len(header):
            axes.append(int(column) - 1)
        else:
            raise InputError(f"--columns names {column!r}, but there is no such column")
    if len(set(axes)) != len(axes) or len(axes) not in (2, 3):
        raise InputError("--columns takes two or three different columns")
    named = recognise([header[i] for i in axes])
    if named and named.metric == "great_circle":
        ordered = tuple(axes[i] for i in named.axes)
        return Layout(ordered, named.metric, _name_column(header, ordered))
    return Layout(tuple(axes), "euclidean", _name_column(header, tuple(axes)))
