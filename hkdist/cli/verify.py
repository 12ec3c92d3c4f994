"""`hkdist verify`."""

import argparse
import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hkdist.api.proofs import expectation
from hkdist.cli.arguments import reading_options
from hkdist.cli.output import FAILED, report_guess
from hkdist.cli.solve import find_city
from hkdist.errors import InputError, prefixed
from hkdist.formats.basics import text
from hkdist.formats.reading import read_all
from hkdist.instances.fingerprint import fingerprint
from hkdist.instances.instance import Instance
from hkdist.reports.text_tables import printable
from hkdist.storage import check_version
from hkdist.verification.expectation import Expectation
from hkdist.verification.labels import Labels, check_labels, read_labels
from hkdist.verification.proof import by_fingerprint, check_proof
from hkdist.verification.proof_file import claim_in, is_proof
from hkdist.verification.verdict import Verdict, verify

Findings = Iterator[tuple[str, Verdict]]  # each verdict under its heading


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


def _expected(arguments: argparse.Namespace, instance: Instance) -> Expectation:
    def edges(pairs: list[list[str]]) -> list[list[int | None]] | None:
        return [[find_city(instance, name) for name in pair] for pair in pairs] or None

    return expectation(
        instance,
        start=find_city(instance, arguments.start),
        end=find_city(instance, arguments.end),
        closed=arguments.closed if arguments.closed or arguments.open else None,
        mandatory=edges(arguments.mandatory),
        forbidden=edges(arguments.forbidden),
        revisit=arguments.revisit or None,
        tolerance=arguments.tolerance,
        objective=arguments.objective,
    )


def _warn_of_the_rest(file: Path, checked: int, count: int) -> None:
    if checked < count:
        report_guess(f"{file}: only {checked:,} of its {count:,} instances were checked")


def _check_results(arguments: argparse.Namespace, instances: list[Instance]) -> Findings:
    file, checked = arguments.file, set()
    with prefixed(str(arguments.result)):
        for result in _results_for(file, _read_results(arguments.result)):
            index = result.get("index", 0)
            if not isinstance(index, int) or not 0 <= index < len(instances):
                raise InputError(f"{file} has no instance {index!r}")
            instance = instances[index]
            checked.add(index)
            yield instance.name, verify(instance, result, _expected(arguments, instance))
    _warn_of_the_rest(file, len(checked), len(instances))


def _checked(
    arguments: argparse.Namespace, known: dict[str, Instance], path: Path
) -> tuple[Instance, Verdict]:
    with prefixed(str(path)):
        return check_proof(known, path, lambda instance: _expected(arguments, instance))


def _check_one_proof(arguments: argparse.Namespace, instances: list[Instance]) -> Findings:
    instance, verdict = _checked(arguments, by_fingerprint(instances), arguments.result)
    if instance.known_tour and not verdict.wrong:
        # The file's tour may only have been the search's start, so a fault in it fails nothing.
        verdict.warnings += check_labels(instance, Labels(instance.known_tour), verdict).wrong
    yield instance.name, verdict
    _warn_of_the_rest(arguments.file, 1, len(instances))


def _check_folder(arguments: argparse.Namespace, instances: list[Instance]) -> Findings:
    paths = sorted(filter(Path.is_file, arguments.result.glob("*.proof")))
    if not paths:
        raise InputError(f"{arguments.result} has no .proof files")
    known, proofs = by_fingerprint(instances), defaultdict(list)
    for path in paths:
        if claim := claim_in(path):
            proofs[str(claim.get("instance"))].append(path)
        else:
            yield path.name, _checked(arguments, known, path)[1]
    if others := sum(len(proofs[name]) for name in proofs.keys() - known.keys()):
        report_guess(f"{arguments.result}: {others:,} of its proofs are for other instances")
    verdicts: dict[Path, Verdict] = {}  # equal instances share their proofs
    for instance, labels in zip(instances, read_labels(arguments.file, instances), strict=True):
        own = proofs[fingerprint(instance)]
        if not own:
            yield instance.name, Verdict(wrong=[f"{arguments.result} has no proof for it"])
        for path in own:
            if path not in verdicts:
                verdicts[path] = _checked(arguments, known, path)[1]
            proved = verdicts[path]
            more = Verdict() if proved.wrong else check_labels(instance, labels, proved)
            yield instance.name, _joined(proved, more)


def _joined(first: Verdict, second: Verdict) -> Verdict:
    return Verdict(
        proved=first.proved + second.proved,
        not_proved=first.not_proved + second.not_proved,
        wrong=first.wrong + second.wrong,
        warnings=first.warnings,
    )


def verify_file(arguments: argparse.Namespace) -> int:
    """Checks the proofs or the stored results of one file, and returns the exit status."""
    if arguments.open and arguments.closed:
        raise InputError("--open and --closed exclude each other")
    instances = read_all(arguments.file, **reading_options(arguments))
    if arguments.result.is_dir():
        findings = _check_folder(arguments, instances)
    elif is_proof(arguments.result):
        findings = _check_one_proof(arguments, instances)
    else:
        findings = _check_results(arguments, instances)
    status = 0
    for heading, verdict in findings:
        print(printable(heading))
        for label, sentences in verdict.sections():
            for sentence in sentences:
                print(f"  {label + ':':<12}{printable(sentence)}")
        for message in verdict.warnings:
            report_guess(f"{heading}: {message}")
        status = FAILED if verdict.wrong else status
    return status
