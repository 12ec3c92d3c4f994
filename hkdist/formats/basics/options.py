"""What the user can say about a file that is ambiguous."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from hkdist.errors import InputError

KINDS = ("points", "matrix", "legs", "lines")
DEGREE_ORDERS = ("lat,lon", "lon,lat")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each is worked out from the file unless it is given."""

    kind: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    columns: Sequence[str] | None = None
    missing: Any = None
    """What stands for "no road": numbers, words, "blank", or "none" for nothing."""
    degrees: str | bool | None = None
    """The order, "lat,lon" or "lon,lat"; True to work the order out; False for a flat plane."""
    one_way: bool | None = None
    """Whether a cost that is given in one direction alone holds for that direction alone."""
    total_row: bool | None = None
    sheet: str | None = None
    weight: str | None = None
    """The attribute of a NetworkX graph's edges that holds their cost."""

    @property
    def missing_marks(self) -> list[str]:
        """The entries of `missing` as text, in lower case."""
        given = self.missing if isinstance(self.missing, list) else [self.missing]
        return [str(mark).strip().lower() or "blank" for mark in given if mark is not None]

    @classmethod
    def of(cls, keywords: dict[str, Any]) -> "ReadOptions":
        """From a function's keyword arguments."""
        if unknown := keywords.keys() - cls.__dataclass_fields__.keys():
            raise InputError(f"unknown option {min(unknown)!r} for reading")
        return cls(**keywords)

    def __post_init__(self) -> None:
        if self.kind not in (None, *KINDS):
            raise InputError(f"kind must be points, matrix, legs or lines, not {self.kind!r}")
        if self.degrees not in (None, True, False, *DEGREE_ORDERS):
            raise InputError(f"degrees must be lat,lon or lon,lat, not {self.degrees!r}")
        if self.columns is not None:
            given = self.columns.split(",") if isinstance(self.columns, str) else self.columns
            object.__setattr__(self, "columns", [str(column).strip() for column in given])
        if isinstance(self.missing, Iterable) and not isinstance(self.missing, str):
            object.__setattr__(self, "missing", list(self.missing))  # it may be good for one use
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be . or , not {self.decimal!r}")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError(f"the delimiter must be one character, not {self.delimiter!r}")
