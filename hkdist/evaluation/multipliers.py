"""How good the multipliers of an evaluation's models for time windows are, apart from any solve."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from tqdm import tqdm

from hkdist.datasets.splits import Source
from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool
from hkdist.distributed.worker import Failure
from hkdist.solver.hooks import WINDOWS, by_role

MOST_STOPS = 150  # the long ascent to the best bound has no time limit


def gaps_closed(
    pool: Pool, sources: Sequence[Source], models: Mapping[str, Any]
) -> dict[tuple[str, str], float]:
    """By the names of the instance and the arm. An instance without a finite bound has none."""
    judged = {arm: model for arm, model in models.items() if WINDOWS in by_role(model)}
    if not judged:
        return {}
    small = [source for source in sources if source.load().size <= MOST_STOPS]
    calls = ((source.name, (source.portable(), list(judged.values()))) for source in small)
    outcomes = pool.stream(tasks.gaps_closed, calls)
    return {
        (name, arm): share
        for name, shares in tqdm(outcomes, "multipliers", len(small), leave=False, disable=None)
        if not isinstance(shares, Failure)
        for arm, share in zip(judged, shares, strict=True)
        if math.isfinite(share)
    }
