"""Warnings of what a file for a fleet says, and a single vehicle's tour leaves out."""

from hkdist.formats.basics.guesses import guess


def warn_of_loads(where: str) -> None:
    """`where` names the place in the file that gives them."""
    guess(f"the loads in {where} are left out, so the tour may overload the vehicle")


def warn_of_vehicles(count: float) -> None:
    """Says nothing of a single one."""
    if count > 1:
        guess(f"the file has {count:g} vehicles, but one tour is to visit all the stops")
