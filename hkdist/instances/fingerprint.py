"""A hash by which a stored result knows its instance."""

import hashlib

from hkdist.instances.instance import Instance


def fingerprint(instance: Instance) -> str:
    """A hash of the costs and the fixed edges, whatever the instance is called."""
    table = instance.points if instance.matrix is None else instance.matrix
    assert table is not None
    digest = hashlib.sha256(repr((instance.metric, instance.directed, table.shape)).encode())
    for array in (table, instance.mandatory, instance.forbidden):
        digest.update(array.tobytes() + b"/")
    return digest.hexdigest()[:32]
