"""What the user can say about a file that is ambiguous."""

from collections.abc import Sequence
from dataclasses import dataclass

from hkdist.errors import InputError


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each is worked out from the file unless it is given."""

    kind: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    columns: Sequence[str] | None = None

    def __post_init__(self) -> None:
        if self.kind not in (None, "points", "matrix", "lines"):
            raise InputError(f"kind must be points, matrix or lines, not {self.kind!r}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be . or , not {self.decimal!r}")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError(f"the delimiter must be one character, not {self.delimiter!r}")
