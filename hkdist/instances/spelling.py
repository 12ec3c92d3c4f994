"""Finds the name for which another may be a slip."""

import re
from collections.abc import Sequence
from difflib import get_close_matches


def look_alike(name: str, names: Sequence[str]) -> str | None:
    """The most similar of the other names. Those that differ only in their digits are no slips."""
    letters = re.sub(r"\d", "", name)
    others = [other for other in names if re.sub(r"\d", "", other) != letters]
    return next(iter(get_close_matches(name, others, 1, 0.75)), None)
