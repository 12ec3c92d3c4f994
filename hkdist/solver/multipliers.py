"""Checks on multipliers that come from a user or a network."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.instances.metrics import Floats

_LARGEST_MULTIPLIER = 1e200


class UnusableMultiplier(InputError):
    """A multiplier that is not finite, or so large that sums of them would not be."""


def check_multiplier_shape(shape: Sequence[int], sizes: Sequence[int]) -> None:
    """Multipliers form one row or column, or a row for each of several instances of one size."""
    allowed: list[tuple[int, ...]] = [(sum(sizes),)]
    if len(sizes) > 1 and len(set(sizes)) == 1:
        allowed.append((len(sizes), sizes[0]))
    if tuple(length for length in shape if length != 1) not in allowed:
        raise InputError(
            f"expected {sum(sizes)} multipliers in the shape {' or '.join(map(str, allowed))}, "
            f"not an array of shape {tuple(shape)}"
        )


def check_multiplier_values(multipliers: Floats) -> None:
    """Names the first multiplier that is unusable."""
    usable = np.abs(multipliers) < _LARGEST_MULTIPLIER
    if not usable.all():
        place = usable.argmin()
        raise UnusableMultiplier(f"multiplier {place} is {multipliers[place]}")


def as_floats(multipliers: Any) -> Floats:
    """An array from a list, an array or a tensor."""
    if hasattr(multipliers, "detach") and not multipliers.is_complex():  # a torch tensor
        multipliers = multipliers.detach().cpu().double()
    with suppress(TypeError, ValueError, OverflowError, RuntimeError):
        if not np.iscomplexobj(multipliers):
            return np.asarray(multipliers, float)
    raise InputError("the multipliers must be numbers, and real ones")
