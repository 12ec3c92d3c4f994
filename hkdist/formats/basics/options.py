"""What the user can say about a file that is ambiguous."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hkdist.errors import InputError
from hkdist.formats.basics.units import Speed
from hkdist.instances.clock import DISTANCE_UNITS, TIME_UNITS

KINDS = ("points", "matrix", "legs", "lines")
DEGREE_ORDERS = ("lat,lon", "lon,lat")
ROLES = (
    *("earliest", "latest", "window", "date", "service"),
    *("after", "before", "pair", "type", "depot", "name", "ignore"),
)

Roles = tuple[tuple[str, str], ...]


def _roles(given: Any) -> Roles:
    """Pairs of a role and its column, from a dict or from "role=column,...". "" is no column."""
    if isinstance(given, Mapping):
        given = list(given.items())
    elif isinstance(given, str):
        given = [given]
    pairs: list[tuple[str, str]] = []
    for entry in given if isinstance(given, list | tuple) else [given]:
        parts = (
            [one.split("=", 1) for one in entry.split(",")] if isinstance(entry, str) else [entry]
        )
        for part in parts:
            if (
                not isinstance(part, list | tuple)
                or len(part) != 2
                or str(part[0]).strip() not in ROLES
            ):
                raise InputError(
                    f"constraints takes ROLE=COLUMN, not {entry!r}; "
                    f"the roles are {', '.join(ROLES)}"
                )
            for column in part[1] if isinstance(part[1], list | tuple) else [part[1]]:
                is_none = column is None or column is False or column == "none"
                pairs.append((part[0].strip(), "" if is_none else str(column).strip()))
    return tuple(pairs)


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
    constraints: Any = None
    """False leaves them out. A dict from roles to columns says where a table has them."""
    costs: Any = None
    """A second file or object with the costs between the stops."""
    times: Any = None
    """One with the travel times, where they are not the costs."""
    time_unit: str | None = None
    """That of the travel times, and of other times that are bare numbers."""
    cost_unit: str | None = None
    """That of costs which are distances."""
    speed: Any = None
    """Turns distances into travel times: a number of km/h, or text such as "25 mph"."""
    prefers_times: bool = False
    """Whether, of several kinds of costs in a file, the travel times are wanted."""

    @property
    def roles(self) -> Roles:
        """The columns that `constraints` names, each with its role."""
        is_flag = self.constraints is None or isinstance(self.constraints, bool)
        return () if is_flag else _roles(self.constraints)

    @property
    def tells_of_travel(self) -> bool:
        """Whether anything is said of the costs or the travel times, beyond the input itself."""
        given = (self.costs, self.times, self.time_unit, self.cost_unit, self.speed)
        return any(one is not None for one in given)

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
        if self.roles:
            object.__setattr__(self, "constraints", self.roles)
        if self.time_unit not in (None, *TIME_UNITS):
            raise InputError(f"the time unit must be s, min or h, not {self.time_unit!r}")
        if self.cost_unit not in (None, *DISTANCE_UNITS):
            raise InputError(f"the cost unit must be m, km or mi, not {self.cost_unit!r}")
        if self.speed is not None and Speed.of(self.speed) and self.times is not None:
            raise InputError("give either travel times or a speed, not both")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be . or , not {self.decimal!r}")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError(f"the delimiter must be one character, not {self.delimiter!r}")
