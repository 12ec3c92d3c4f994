"""A hash by which a stored result knows its instance."""

import hashlib

from hkdist.instances.instance import Instance


def fingerprint(instance: Instance) -> str:
    """A hash of the costs and all constraints, whatever the instance is called."""
    table = instance.points if instance.matrix is None else instance.matrix
    assert table is not None
    digest = hashlib.sha256(repr((instance.metric, instance.directed, table.shape)).encode())
    for array in (table, instance.mandatory, instance.forbidden):
        digest.update(array.tobytes() + b"/")
    if not instance.is_plain:
        start = (instance.start or 0) if instance.closed else instance.start
        route = (instance.closed, start, instance.end)
        digest.update(repr((route, sorted(instance.before))).encode())
        for timing in (instance.windows, instance.service, instance.times):
            digest.update(b"/" if timing is None else timing.tobytes() + b"/")
    return digest.hexdigest()[:32]
