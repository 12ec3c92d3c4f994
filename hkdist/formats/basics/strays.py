"""Warnings of stops that are likely to be slips: far from the others, or with a mistyped name."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hkdist.formats.basics import vocabulary
from hkdist.formats.basics.guesses import guess
from hkdist.instances import metrics
from hkdist.instances.instance import Instance
from hkdist.instances.spelling import look_alike

_FAR_KM = 1000
_FAR_TIMES = 10  # the distance from the middle within which three quarters of the stops lie
_MOST_NAMED = 5


def warned_of_far_stops(instance: Instance) -> Instance:
    """The same instance, after a warning of the few stops that lie far from all the rest."""
    points = instance.points
    if instance.metric != "great_circle" or points is None or len(points) < 3:
        return instance
    distance = metrics.DISTANCES["great_circle"]
    sample = points[:: len(points) // 50 + 1]
    middle = sample[distance(sample[:, None], sample).sum(axis=1).argmin()]
    away = distance(middle, points)
    reach = np.quantile(away, 0.75, method="lower")
    is_far = away > max(_FAR_KM, _FAR_TIMES * reach)
    far = np.flatnonzero(is_far).tolist()
    for stop in far[:_MOST_NAMED]:
        kilometres = distance(points[stop], points[~is_far]).min()
        if kilometres < _FAR_KM:
            continue
        advice = "check its coordinates"
        if not points[stop].any():
            advice = "0, 0 is what a failed search for an address often gives"
        elif distance(middle, points[stop, ::-1]) < _FAR_KM / 2:
            advice = "its latitude and longitude may be swapped"
        guess(f"stop {instance.label(stop)} lies {kilometres:,.0f} km from the rest; {advice}")
    if far[_MOST_NAMED:]:
        guess(f"{len(far) - _MOST_NAMED:,} more stops lie far from the rest")
    return instance


def warn_of_mistyped_names(legs: Sequence[tuple[str, str]], names: Sequence[str]) -> None:
    """For names that differ only in their form, and for a stop with one leg and a look-alike."""
    by_letters: dict[str, list[str]] = {}
    for name in names:
        letters = "".join(vocabulary.plain(name).split()).strip(".,;:")
        by_letters.setdefault(letters, []).append(name)
    if alike := [own for own in by_letters.values() if len(own) > 1]:
        guess(
            "some names differ only in case or accents, or in spaces or punctuation, "
            f"and are taken for different cities, such as {alike[0][0]!r} and {alike[0][1]!r}"
        )
        return
    uses = Counter(name for leg in legs for name in leg)
    for name in [own for own in names if uses[own] == 1][:_MOST_NAMED]:
        if other := look_alike(name, names):
            guess(f"{name!r} has only one leg; if it stands for {other!r}, mend its name")
