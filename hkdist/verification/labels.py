"""Checks the answers that a labelled set holds against what was proved about its instances."""

import math
import zipfile
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import IO, Any

import numpy as np

from hkdist.errors import InputError, prefixed, reporting_damage
from hkdist.formats.structures.numpy_files import load_array
from hkdist.instances.instance import Instance
from hkdist.verification.verdict import PRINTING_ERROR, Verdict, exact_length, question_of, show

_ARRAYS = {
    "tours": "tour",
    "lengths": "length",
    "lower_bounds": "lower_bound",
    "statuses": "status",
}


@dataclass(frozen=True)
class Labels:
    """What a file says of one instance. A tour of -1s says that none was found."""

    tour: Any = None
    length: Any = None
    lower_bound: Any = None
    status: Any = None


def _words(stream: IO[bytes]) -> Any:
    try:
        return np.lib.format.read_array(stream, allow_pickle=False).astype(str)
    except MemoryError:
        raise InputError("an array's header claims more than fits in memory") from None


def _arrays_in(path: Path, count: int) -> dict[str, Any]:
    arrays: dict[str, Any] = {}
    if not zipfile.is_zipfile(path):
        return arrays
    with prefixed(str(path)), reporting_damage(), zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            name = member.filename.removesuffix(".npy")
            if name not in _ARRAYS:
                continue
            with archive.open(member) as stream:
                array = (
                    _words(stream) if name == "statuses" else load_array(stream, member.file_size)
                )
            if array.shape[:1] != (count,):
                raise InputError(f"its {name} have the shape {array.shape}, for {count} instances")
            if name != "tours" and array.size != count:
                raise InputError(f"its {name} have more than one value for an instance")
            arrays[_ARRAYS[name]] = array if name == "tours" else array.ravel()
    return arrays


def read_labels(path: Path, instances: list[Instance]) -> list[Labels]:
    """The labels of each instance that was read from the file."""
    arrays = _arrays_in(path, len(instances))
    return [
        replace(
            Labels(instance.known_tour),
            **{key: array[index].tolist() for key, array in arrays.items()},
        )
        for index, instance in enumerate(instances)
    ]


def _is_optimal(length: Fraction | None, proved: Verdict) -> bool:
    if length is None or proved.bound is None:
        return False
    allowed = Fraction(proved.tolerance or 0) * max(abs(length), abs(proved.bound))
    return length - proved.bound <= allowed


def _tour_length(instance: Instance, tour: Any, proved: Verdict) -> Fraction | None:
    assert proved.route is not None
    if tour == [-1] * instance.size:
        return None
    route = replace(proved.route, start=None) if proved.route.closed else proved.route
    return exact_length(question_of(instance, route), tour)


def _figure_faults(labels: Labels, length: Fraction | None, proved: Verdict) -> list[str]:
    faults = []
    if labels.length is not None:
        if length is None:
            is_right = not math.isfinite(labels.length)
        else:
            is_right = math.isclose(labels.length, length, rel_tol=PRINTING_ERROR)
        if not is_right:
            faults.append(f"the file's length {labels.length} is not that of its tour")
    if labels.lower_bound is not None and proved.bound is not None:
        most = proved.bound + PRINTING_ERROR * abs(proved.bound)
        if not labels.lower_bound <= most:
            faults.append(f"the file's lower bound {labels.lower_bound} is above the proved one")
    is_unproved = (labels.status == "optimal" and not _is_optimal(length, proved)) or (
        labels.status == "infeasible" and proved.bound is not None
    )
    if is_unproved:
        faults.append(f"the file's status {labels.status} is not proved")
    return faults


def check_labels(instance: Instance, labels: Labels, proved: Verdict) -> Verdict:
    """The findings about the labels, given the verdict on a proof that holds."""
    verdict = Verdict()
    length = proved.length
    if labels.tour is not None:
        try:
            length = _tour_length(instance, labels.tour, proved)
        except InputError as error:
            return Verdict(wrong=[f"the file's tour is invalid: {error}"])
        if _is_optimal(length, proved):
            verdict.proved.append("the file's own tour is optimal too")
        elif proved.length is not None and (length is None or length > proved.length):
            own = "no tour" if length is None else f"a tour of length {show(length)}"
            verdict.wrong.append(f"the file has {own}, and the proof one of {show(proved.length)}")
        elif length is not None:
            verdict.not_proved.append("that the file's own tour is optimal")
    verdict.wrong += _figure_faults(labels, length, proved)
    return verdict
