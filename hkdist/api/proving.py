"""A proof for each instance of a set."""

import os
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hkdist.api.proofs import verify_proof
from hkdist.api.solve import solve
from hkdist.errors import InputError, RunError
from hkdist.instances.fingerprint import fingerprint
from hkdist.instances.instance import Instance
from hkdist.solver.result import Result


@dataclass(frozen=True)
class Proving:
    """Where each instance's proof is kept, if anywhere, and whether it is checked."""

    folder: Path | None
    is_checked: bool

    def solve(self, instance: Instance, settings: dict[str, Any]) -> Result:
        """One answer, with its proof."""
        with tempfile.TemporaryDirectory(prefix="hkdist-") as scratch:
            name = re.sub(r"[^\w-]+", "_", instance.name)[:50]
            path = Path(self.folder or scratch, f"{name}-{fingerprint(instance)[:12]}.proof")
            result = solve(instance, proof=path, **settings)
            if self.is_checked and (faults := verify_proof(instance, path).wrong):
                raise RunError(f"{instance.name}: {faults[0]}")
        return result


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
