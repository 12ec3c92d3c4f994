"""`hkdist verify`."""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hkdist.cli.arguments import reading_options
from hkdist.cli.output import FAILED
from hkdist.errors import InputError, prefixed
from hkdist.formats import text
from hkdist.formats.reading import read_all
from hkdist.instances.instance import Instance
from hkdist.reports.text_tables import printable
from hkdist.storage import check_version
from hkdist.verification.proof import by_fingerprint, check_proof
from hkdist.verification.proof_file import is_proof
from hkdist.verification.verdict import Verdict, verify


def _read_results(path: Path) -> list[dict[str, Any]]:
    contents = text.decode(text.read_bytes(path)).strip()
    results = []
    while contents:
        try:
            result, end = json.JSONDecoder().raw_decode(contents)
        except (ValueError, RecursionError) as error:
            raise InputError(f"this is not the output of hkdist solve --json ({error})") from None
        check_version(
            "solution", result.get("format_version") if isinstance(result, dict) else None
        )
        results.append(result)
        contents = contents[end:].lstrip()
    return results


def _results_for(file: Path, results: list[dict[str, Any]]) -> list[dict[str, Any]]:
    if len({str(result.get("file")) for result in results}) == 1:
        return results
    for same in (lambda other: other == file, lambda other: other.name == file.name):
        if own := [result for result in results if same(Path(str(result.get("file"))))]:
            return own
    raise InputError(f"it has no result for {file}")


def _result_verdicts(
    file: Path, instances: list[Instance], path: Path
) -> Iterator[tuple[Instance, Verdict]]:
    for result in _results_for(file, _read_results(path)):
        index = result.get("index", 0)
        if not isinstance(index, int) or not 0 <= index < len(instances):
            raise InputError(f"{file} has no instance {index!r}")
        yield instances[index], verify(instances[index], result)


def verify_file(arguments: argparse.Namespace) -> int:
    """Checks the proofs or the stored results of one file, and returns the exit status."""
    instances = read_all(arguments.file, **reading_options(arguments))
    paths = (
        sorted(arguments.result.glob("*.proof"))
        if arguments.result.is_dir()
        else [arguments.result]
    )
    if not paths:
        raise InputError(f"{arguments.result} has no .proof files")
    proofs = set(filter(is_proof, paths))
    known = by_fingerprint(instances) if proofs else {}
    status = 0
    for path in paths:
        with prefixed(str(path)):
            verdicts = (
                [check_proof(known, path)]
                if path in proofs
                else _result_verdicts(arguments.file, instances, path)
            )
            for instance, verdict in verdicts:
                print(printable(instance.name))
                for label, findings in verdict.sections():
                    for finding in findings:
                        print(f"  {label + ':':<12}{printable(finding)}")
                status = FAILED if verdict.wrong else status
    return status
