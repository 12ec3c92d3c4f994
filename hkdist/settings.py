"""Checks on settings, shared by the solver's arguments and the Hydra configs."""

import math
import os
from collections.abc import Collection
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from hkdist.errors import InputError


def check_number(
    name: str, value: Any, least: float = -math.inf, most: float = math.inf, whole: bool = False
) -> None:
    """Refuses anything but a number from `least` to `most`."""
    is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if is_number and least <= value <= most:
        return
    span = f" of at least {least:g}" if least > -math.inf else ""
    span = f" from {least:g} to {most:g}" if most < math.inf else span
    kind = "whole number" if whole else "number"
    raise InputError(f"{name} must be a {kind}{span}, not {value!r}")


def check_positive(name: str, value: float) -> None:
    """Refuses anything but a finite number above zero."""
    if not 0 < value < math.inf:
        raise InputError(f"{name} must be a positive number, not {value!r}")


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    """Refuses anything but one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def _cpu_quota(cgroups: Path, membership: Path) -> float:
    """The tightest limit of this process's control group and those above it, in cores."""
    quota = math.inf
    with suppress(OSError):
        for line in membership.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            # Version 2 has one tree and one file; version 1 has a tree for each controller.
            files = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if controllers else ["cpu.max"]
            for folder in (Path(group), *Path(group).parents):
                with suppress(OSError, ValueError):
                    own = Path(f"{cgroups / controllers}{folder}")
                    share, period = " ".join((own / name).read_text() for name in files).split()
                    quota = min(quota, int(share) / int(period) if int(share) > 0 else math.inf)
    return quota


def local_cores(
    cgroups: Path = Path("/sys/fs/cgroup"), membership: Path = Path("/proc/self/cgroup")
) -> int:
    """How many cores this process may use: those that it may run on, within a container's quota."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    return max(1, int(min(cores, _cpu_quota(cgroups, membership))))
