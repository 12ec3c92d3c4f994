"""Paired confidence intervals, over instances and over trainings."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.stats import bootstrap, t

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

    def exponential(self) -> "Estimate":
        """From a mean of logarithms to a geometric mean."""
        return Estimate(*map(float, np.exp([self.value, self.low, self.high])))


def mean_of(samples: Any) -> Estimate:
    """The mean of the samples, with its interval."""
    values = np.asarray(samples, float)
    if np.isnan(values).any():
        return Estimate(np.nan, np.nan, np.nan)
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


def _half_width(samples: Any) -> float:
    if len(samples) < 2:
        return np.nan
    return float(t.ppf(0.975, len(samples) - 1) * np.std(samples, ddof=1) / len(samples) ** 0.5)


def mean_over_trainings(by_instance: Any, by_training: Sequence[Any]) -> Estimate:
    """The mean of a difference that varies with the instance, and with each side's training.

    `by_training` has the means by training of each side that holds several. There are too few of
    them for a bootstrap. So each source of variance gets Student's interval, and the half-widths
    add in squares. That errs on the wide side, whichever source is the largest.
    """
    if not by_training or len(by_instance) < 2:
        return mean_of(by_instance)
    value = float(np.mean(by_instance))
    half = float(np.linalg.norm([_half_width(one) for one in (by_instance, *by_training)]))
    return Estimate(value, value - half, value + half)


def speedup(baseline_seconds: Any, seconds: Any) -> Estimate:
    """The geometric mean of the paired ratios; above 1 is faster than the baseline."""
    logs = mean_of(np.log(np.asarray(baseline_seconds, float) / np.asarray(seconds, float)))
    return logs.exponential()
