"""The kind of tour that is wanted. The solver and the checker both speak of it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Route:
    """What was asked for, beyond the instance itself."""

    closed: bool = True
    start: int | None = None
    end: int | None = None
    mandatory: tuple[tuple[int, int], ...] = ()
    forbidden: tuple[tuple[int, int], ...] = ()
    revisit: bool = False
    """Whether each step takes the shortest way, through other cities if need be."""
