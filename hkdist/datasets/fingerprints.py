"""Hashes that tell whether two runs saw the same instances."""

import hashlib
from collections.abc import Iterable

import numpy as np

from hkdist.datasets.splits import Generated, Source
from hkdist.instances.fingerprint import fingerprint
from hkdist.instances.instance import Instance

_MOST_SORTED_CITIES = 3000


def of_sources(sources: Iterable[Source]) -> str:
    """A hash of a whole split, by which a resumed run knows its data."""
    digest = hashlib.sha256()
    for source in sources:
        if isinstance(source, Generated) and not source.generator:
            facts = (source.group, source.split, source.index, float(source.scale), source.seed)
            digest.update(repr(facts).encode())
        else:
            digest.update(f"{source.name} {fingerprint(source.load())}".encode())
    return digest.hexdigest()[:32]


def identity(instance: Instance) -> str:
    """A hash that is the same under any name, file format or order of the cities."""
    if instance.size > _MOST_SORTED_CITIES or not instance.is_plain:
        return fingerprint(instance)[:16]
    costs = np.sort(instance.allowed_costs() + 0.0, axis=1)  # adding turns -0 into 0
    rows = sorted(hashlib.blake2b(row.tobytes(), digest_size=8).digest() for row in costs)
    return hashlib.sha256(b"".join(rows)).hexdigest()[:16]
