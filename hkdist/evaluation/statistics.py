"""Paired confidence intervals, by the percentile bootstrap."""

from dataclasses import dataclass
from typing import Any

import numpy as np

_RESAMPLES = 2000


@dataclass(frozen=True)
class Estimate:
    """A mean and its 95% interval, whose ends are NaN for a single sample."""

    value: float
    low: float
    high: float

    def format(self, pattern: str) -> str:
        if np.isnan(self.value):
            return "-"
        interval = "" if np.isnan(self.low) else f" [{self.low:{pattern}}, {self.high:{pattern}}]"
        return f"{self.value:{pattern}}{interval}"


def mean_of(samples: Any) -> Estimate:
    values = np.asarray(samples, float)
    if len(values) < 2:
        return Estimate(float(values[0]) if len(values) else np.nan, np.nan, np.nan)
    random = np.random.default_rng(0)
    means = [random.choice(values, len(values)).mean() for _ in range(_RESAMPLES)]
    return Estimate(float(values.mean()), *map(float, np.percentile(means, [2.5, 97.5])))


def speedup(baseline_seconds: Any, seconds: Any) -> Estimate:
    """The geometric mean of the paired ratios; above 1 is faster than the baseline."""
    logs = mean_of(np.log(np.asarray(baseline_seconds, float) / np.asarray(seconds, float)))
    return Estimate(*map(float, np.exp([logs.value, logs.low, logs.high])))
