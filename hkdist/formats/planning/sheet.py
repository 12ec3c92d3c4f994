"""The columns of a table of stops, as the search for constraints sees them."""

import difflib
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from hkdist.errors import InputError, in_a_row
from hkdist.formats.basics import constraint_words, numbers
from hkdist.formats.basics.text import printable
from hkdist.formats.tables.cells import as_cell
from hkdist.instances.instance import Instance

_BLANK = {"", "-", "--", "–", "—", "n/a", "na", "nan", "nat", "none", "null", "[]", "()", "#n/a"}
_SAMPLE = 200


@dataclass(frozen=True, eq=False)
class Column:
    """A heading, and a cell for each stop. Words for "nothing" are empty cells."""

    number: int
    heading: str
    cells: Sequence[str]
    delimiter: str = ","
    decimal: str | None = None
    """The mark that the user gave. Whole coordinates do not tell the table's."""
    unit: str | None = None
    """The unit of time that the user gave for it."""

    @property
    def title(self) -> str:
        """What messages call it."""
        return printable(self.heading[:40]) or str(self.number + 1)

    @property
    def terms(self) -> frozenset[str]:
        """The words of its heading."""
        return constraint_words.terms(self.heading)

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that are not empty."""
        return list(islice(filter(None, self.cells), _SAMPLE))

    def mostly(self, holds: Callable[[str], Any]) -> bool:
        """Whether something holds for at least half of its filled cells."""
        return 2 * sum(bool(holds(cell)) for cell in self.sample) >= len(self.sample) > 0

    def fault(self, stops: Instance, stop: int, reason: str) -> InputError:
        """The error for one of its cells."""
        return InputError(
            f"column {self.title}, stop {printable(stops.label(stop))}: "
            f"{self.cells[stop][:60]!r} {reason}"
        )

    def decimal_in(self, texts: Iterable[str]) -> str:
        """The decimal mark of these numbers of it."""
        try:
            return self.decimal or numbers.decimal_mark(enumerate(texts), self.delimiter)
        except InputError as error:  # it names a line, which is not known here
            raise InputError(f"column {self.title}: {str(error).partition(': ')[2]}") from None


def columns_of(instance: Instance, decimal: str | None) -> list[Column]:
    """Every column of the instance's table."""
    table = instance.table
    if table is None:
        return []
    header = list(table.header or ())
    width = max(map(len, [header, *table.rows]))
    header += [""] * (width - len(header))

    def cell(row: Sequence[str], number: int) -> str:
        text = as_cell(row[number]) if number < len(row) else ""
        return "" if text.lower() in _BLANK else text

    return [
        Column(number, heading, [cell(row, number) for row in table.rows], table.delimiter, decimal)
        for number, heading in enumerate(header)
    ]


def listed(columns: Iterable[Column]) -> str:
    """Such as "the column open" or "the columns open and close"."""
    titles = [column.title for column in columns]
    return f"the column{'s' if len(titles) > 1 else ''} {in_a_row(titles)}"


def folded(name: str) -> str:
    """A name without what differs between two exports of it: case, spaces and a ".0"."""
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    whole = text.removesuffix(".0")
    return (whole.lstrip("0") or "0") if whole.isdecimal() else text


def nearest(name: str, names: Iterable[str], least: float = 0.6) -> str | None:
    """The name that is most like this one, if any is at `least` that alike."""
    by_form = {folded(one)[:100]: one for one in names}
    found = difflib.get_close_matches(folded(name)[:100], by_form, 1, least)
    return by_form[found[0]] if found else None
