"""Writing a proof, and checking one from Python."""

import math
import os
import warnings
from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from hkdist.api.cities import City, CityPairs, asked_route
from hkdist.errors import InputError, QuestionWarning, prefixed
from hkdist.formats.objects import as_instance
from hkdist.instances import limits
from hkdist.instances.fingerprint import fingerprint
from hkdist.instances.instance import Instance
from hkdist.solver.options import SolverOptions
from hkdist.solver.proof_writer import ProofWriter
from hkdist.solver.result import COST, Result
from hkdist.solver.search import Search
from hkdist.verification.expectation import Expectation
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
    with closing(ProofWriter(path)) as writer:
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
    if writer.fault:
        writer.fault.result = result
        raise writer.fault
    return result


def expectation(
    instance: Instance,
    *,
    revisit: bool | None = None,
    tolerance: float | None = None,
    solver: str | SolverOptions | None = None,
    objective: str | None = None,
    **route: Any,
) -> Expectation:
    """The question that `solve` would answer with these arguments. None leaves one unstated."""
    stated = (revisit, tolerance, solver, objective, *route.values())
    is_stated = any(own is not None for own in stated)
    if not isinstance(solver, SolverOptions):
        solver = SolverOptions.preset(solver or "fast")
    if tolerance is not None:
        solver = replace(solver, tolerance=tolerance)
    asked = replace(asked_route(instance, **route), revisit=bool(revisit))
    return Expectation(asked, solver.tolerance, is_stated, objective or COST)


def verify_proof(
    instance: Any,
    proof: str | os.PathLike[str],
    *,
    start: City | None = None,
    end: City | None = None,
    closed: bool | None = None,
    mandatory: CityPairs | None = None,
    forbidden: CityPairs | None = None,
    revisit: bool | None = None,
    tolerance: float | None = None,
    solver: str | SolverOptions | None = None,
    weight: str | None = None,
) -> Verdict:
    """Checks a proof in exact arithmetic. It holds if the verdict's `wrong` is empty.

    The keywords from `start` to `solver` state the question that you expect, as in `solve`. Once
    one is given, the others take the defaults of `solve`, and a proof for another route or a looser
    tolerance fails. If none is given, such a proof causes a QuestionWarning.

    Args:
        instance: as it was given to `solve`.
        proof: the file that `solve` wrote.
        closed: True alone states the plain question, a closed tour with no further fixed edges.
        tolerance: the largest relative tolerance to accept; by default, that of `solver`.
        weight: as it was given to `solve`.
    """
    instance, path = as_instance(instance, weight=weight), _as_path(proof)
    expected = expectation(
        instance,
        start=start,
        end=end,
        closed=closed,
        mandatory=mandatory,
        forbidden=forbidden,
        revisit=revisit,
        tolerance=tolerance,
        solver=solver,
    )
    with prefixed(str(path)):
        _, verdict = check_proof(by_fingerprint([instance]), path, lambda _: expected)
    for message in verdict.warnings:
        warnings.warn(f"{path}: {message}", QuestionWarning, stacklevel=2)
    return verdict
