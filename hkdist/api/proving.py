"""A proof for each instance of a set."""

import json
import os
import re
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from hkdist.api.cities import ROUTE_KEYS
from hkdist.api.labelled_files import Answer
from hkdist.api.proofs import expectation, verify_proof
from hkdist.api.solve import solve
from hkdist.errors import InputError, RunError
from hkdist.instances.fingerprint import fingerprint
from hkdist.instances.instance import Instance
from hkdist.solver.result import Result
from hkdist.verification.proof_file import claim_in


@dataclass(frozen=True)
class Proving:
    """Where each instance's proof is kept, if anywhere, and whether it is checked."""

    folder: Path | None
    is_checked: bool

    def solve(self, instance: Instance, settings: dict[str, Any]) -> tuple[Result, str | None]:
        """One answer, and why its proof could not be written, if so."""
        if self.folder:
            return self._solve_into(self.folder, instance, settings)
        try:
            scratch = tempfile.TemporaryDirectory(prefix="hkdist-")
        except OSError as error:
            return solve(instance, **settings), f"cannot make a temporary folder: {error.strerror}"
        with scratch as folder:
            return self._solve_into(Path(folder), instance, settings)

    def _solve_into(
        self, folder: Path, instance: Instance, settings: dict[str, Any]
    ) -> tuple[Result, str | None]:
        path = _proof_path(folder, instance)
        try:
            result = solve(instance, proof=path, **settings)
        except RunError as error:
            if error.result is None:
                raise
            return error.result, str(error)
        if self.is_checked and (faults := verify_proof(instance, path, **_asked(settings)).wrong):
            raise RunError(f"{instance.name}: {faults[0]}")
        return result, None

    def covers(self, instance: Instance, answer: Answer, settings: dict[str, Any]) -> bool:
        """Whether the folder, if there is one, has a whole proof that claims this very answer."""
        if self.folder is None:
            return True
        claim = claim_in(_proof_path(self.folder, instance)) or {}
        expected = expectation(instance, **_asked(settings))
        wanted = {
            "instance": fingerprint(instance),
            "route": json.loads(json.dumps(asdict(expected.route))),
            "tolerance": expected.tolerance,
            "status": answer.status,
            "tour": answer.tour,
        }
        return wanted.items() <= claim.items()


def _asked(settings: dict[str, Any]) -> dict[str, Any]:
    return {key: settings.get(key) for key in (*ROUTE_KEYS, "solver")}


def _proof_path(folder: Path, instance: Instance) -> Path:
    name = re.sub(r"[^\w-]+", "_", instance.name)[:50]
    return folder / f"{name}-{fingerprint(instance)[:12]}.proof"


def proving_for(proofs: str | os.PathLike[str] | None, is_checked: bool) -> Proving | None:
    """None if no proofs are wanted. It makes the folder."""
    if proofs is None:
        return Proving(None, True) if is_checked else None
    folder = Path(proofs).expanduser().resolve()
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {proofs} for proofs: {error.strerror}") from None
    return Proving(folder, is_checked)
