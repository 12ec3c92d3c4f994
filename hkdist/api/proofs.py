"""Writing a proof, and checking one from Python."""

import math
import os
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from hkdist.errors import InputError, prefixed
from hkdist.formats.objects import as_instance
from hkdist.instances import limits
from hkdist.instances.fingerprint import fingerprint
from hkdist.instances.instance import Instance
from hkdist.solver.proof_writer import ProofWriter
from hkdist.solver.result import Result
from hkdist.solver.search import Search
from hkdist.verification.proof import by_fingerprint, check_proof
from hkdist.verification.verdict import Verdict


def _as_path(proof: Any) -> Path:
    if not isinstance(proof, str | os.PathLike):
        raise InputError(f"proof must be the path of a file, not {proof!r}")
    return Path(proof).expanduser()


def run_with_proof(search: Search, given: Instance, proof: str | os.PathLike[str]) -> Result:
    """Runs the search and writes its proof. `given` is the instance before the route changed it."""
    path = _as_path(proof).resolve()
    if not path.parent.is_dir() or (path.exists() and not path.is_file()):
        raise InputError(f"cannot write a proof to {proof}")
    limits.check_proof_size(given.size, given.directed)
    with ProofWriter(path) as writer:
        result = replace(search, proof=writer).run()
        bound = min(result.lower_bound, writer.lower_bound)
        writer.finish(
            {
                "instance": fingerprint(given),
                "route": asdict(result.route),
                "status": result.status.value,
                "tour": result.tour,
                "length": result.length,
                "lower_bound": bound if bound < math.inf else None,
                "tolerance": search.options.tolerance,
            }
        )
    return result


def verify_proof(
    instance: Any, proof: str | os.PathLike[str], *, weight: str | None = None
) -> Verdict:
    """Checks a proof in exact arithmetic. It holds if the verdict's `wrong` is empty.

    Args:
        instance: as it was given to `solve`.
        proof: the file that `solve` wrote.
        weight: as it was given to `solve`.
    """
    instance, path = as_instance(instance, weight=weight), _as_path(proof)
    with prefixed(str(path)):
        return check_proof(by_fingerprint([instance]), path)[1]
