"""Finds columns by their headings, and holds what the columns of a table of stops mean."""

from collections.abc import Sequence
from dataclasses import dataclass

from hkdist.errors import InputError, in_a_row
from hkdist.formats.basics import constraint_words, vocabulary


@dataclass(frozen=True)
class Layout:
    """What the columns of a table of stops mean, and how distances follow from them."""

    axes: tuple[int, ...]
    """A column for each coordinate, or a single one that holds both."""
    metric: str
    names: int | None


def matching(header: Sequence[str], spellings: set[str]) -> list[int]:
    """The columns whose heading is one of these words, or else has one beside a single other."""
    words = [vocabulary.words(heading) for heading in header]
    found = [i for i, own in enumerate(words) if "".join(own) in spellings]
    return found or [i for i, own in enumerate(words) if len(own) == 2 and spellings & set(own)]


def _find(header: Sequence[str], spellings: set[str]) -> int | None:
    found = matching(header, spellings)
    if len(found) > 1:
        rivals = " and ".join(repr(header[i]) for i in found[:2])
        raise InputError(f"columns {rivals} name the same coordinate; choose with --columns")
    return found[0] if found else None


def name_column(header: Sequence[str], axes: Sequence[int]) -> int | None:
    """The column that best names the cities, beside these columns of coordinates."""
    others = [i for i in range(len(header)) if i not in axes]
    others = [i for i in others if not constraint_words.is_timing(header[i])]
    others = [i for i in others if not constraint_words.is_about_order(header[i])] or others
    for wanted in vocabulary.NAMES:
        for i in others:
            if wanted in vocabulary.words(header[i]):
                return i
    return others[0] if others and others[0] < min(axes) else None


def layout_around(header: Sequence[str], axes: Sequence[int], metric: str = "euclidean") -> Layout:
    """Gives the columns beside the coordinates their meaning. Every table of stops passes here."""
    return Layout(tuple(axes), metric, name_column(header, axes))


def recognise(header: Sequence[str]) -> Layout | None:
    """The layout that the headings announce, if any."""
    if len(header) > 200:  # a matrix, whose cities may be called anything
        return None
    globe = (_find(header, vocabulary.LATITUDE), _find(header, vocabulary.LONGITUDE))
    plane = tuple(_find(header, spellings) for spellings in vocabulary.PLANE)
    on_globe, on_plane = None not in globe, None not in plane[:2]
    if on_globe and on_plane and set(globe) != set(plane[:2]):
        raise InputError("there are both x/y and latitude/longitude; choose with --columns")
    if not on_globe and not on_plane:
        return None
    axes = tuple(i for i in (globe if on_globe else plane) if i is not None)
    if len(set(axes)) < len(axes):
        return None
    return layout_around(header, axes, "great_circle" if on_globe else "euclidean")


def column_numbers(header: Sequence[str], wanted: Sequence[str]) -> list[int]:
    """The positions of the columns that --columns gives by heading, or by number from 1."""
    folded = [heading.casefold() for heading in header]
    found = []
    for column in wanted:
        if column.casefold() in folded:
            found.append(folded.index(column.casefold()))
        elif column.isdecimal() and 1 <= int(column) <= len(header):
            found.append(int(column) - 1)
        else:
            raise InputError(f"--columns names {column!r}, but there is no such column")
    return found


def listed(header: Sequence[str], columns: Sequence[int]) -> str:
    """Columns by their headings or numbers, as in "lat and lon"."""
    return in_a_row(header[column][:30] or str(column + 1) for column in columns)


def chosen(header: Sequence[str], wanted: Sequence[str]) -> Layout:
    """The layout that the user asked for, by headings or by column numbers from 1."""
    axes = column_numbers(header, wanted)
    if len(set(axes)) != len(axes) or len(axes) not in (2, 3):
        raise InputError("--columns takes two or three different columns")
    named = recognise([header[i] for i in axes])
    if named and named.metric == "great_circle":
        return layout_around(header, [axes[i] for i in named.axes], named.metric)
    return layout_around(header, axes)
