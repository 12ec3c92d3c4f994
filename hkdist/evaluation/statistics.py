"""Paired confidence intervals, by the percentile bootstrap."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.stats import bootstrap

_RESAMPLES, _RESAMPLES_AT_ONCE = 2000, 100


@dataclass(frozen=True)
class Estimate:
    """A mean and its 95% interval, whose ends are NaN for a single sample."""

    value: float
    low: float
    high: float

    def format(self, pattern: str) -> str:
        """As text, with each number in the given format."""
        if np.isnan(self.value):
            return "-"
        interval = "" if np.isnan(self.low) else f" [{self.low:{pattern}}, {self.high:{pattern}}]"
        return f"{self.value:{pattern}}{interval}"


def mean_of(samples: Any) -> Estimate:
    """The mean of the samples, with its interval."""
    values = np.asarray(samples, float)
    if len(values) < 2:
        return Estimate(float(values[0]) if len(values) else np.nan, np.nan, np.nan)
    interval = bootstrap(
        (values,),
        np.mean,
        n_resamples=_RESAMPLES,
        batch=_RESAMPLES_AT_ONCE,
        method="percentile",
        rng=np.random.default_rng(0),
    ).confidence_interval
    return Estimate(float(values.mean()), float(interval.low), float(interval.high))


def speedup(baseline_seconds: Any, seconds: Any) -> Estimate:
    """The geometric mean of the paired ratios; above 1 is faster than the baseline."""
    logs = mean_of(np.log(np.asarray(baseline_seconds, float) / np.asarray(seconds, float)))
    return Estimate(*map(float, np.exp([logs.value, logs.low, logs.high])))
