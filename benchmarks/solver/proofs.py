"""What a proof costs to write and to check; or, with --varied, whether thousands of them hold."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

import hkdist
from benchmarks.generators import varied
from benchmarks.helpers.common import instances_in, parser_for, show, timed

HEADER = ("set", "checked", "time with a proof", "check s", "longest check s", "MB", "largest MB")


def measure(folder: Path, most_cities: int, limit: float, proof: Path) -> list[str]:
    """The table's row for the instances that the plain solver proves within the limit."""
    figures, tried = [], 0
    for instance in instances_in(folder):
        if instance.size > most_cities:
            continue
        plain, result = timed(hkdist.solve, instance, time_limit=limit)
        if result.status != "optimal":
            continue
        tried += 1
        writing, _ = timed(hkdist.solve, instance, time_limit=6 * limit, proof=proof)
        checking, verdict = timed(hkdist.verify_proof, instance, proof)
        if "the tour is optimal" in verdict.proved:
            figures.append((writing / plain, checking, proof.stat().st_size / 1e6))
        else:
            print(instance.name, verdict.wrong or verdict.proved, file=sys.stderr)
    means, most = np.exp(np.log(figures).mean(axis=0)), np.max(figures, axis=0)
    cells = (means[0], means[1], most[1], means[2], most[2])
    return [folder.name, f"{len(figures)}/{tried}", *(f"{cell:.2f}" for cell in cells)]


def check_varied(seeds: range, proof: Path) -> Counter[str]:
    """Counts the statuses whose proofs hold, and the proofs that fail."""
    counts: Counter[str] = Counter()
    for seed in seeds:
        instance, arguments = varied.question(seed)
        result = hkdist.solve(instance, proof=proof, **arguments)
        stated = {key: value for key, value in arguments.items() if key != "seed"}
        faults = hkdist.verify_proof(instance, proof, **stated).wrong
        counts["FAILED" if faults else result.status.value] += 1
        if faults:
            print(seed, faults, file=sys.stderr, flush=True)
    return counts


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--most-cities", type=int, default=1002)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--varied", type=int, nargs=2, metavar=("FIRST_SEED", "COUNT"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        proof = Path(scratch, "one.proof")
        if arguments.varied:
            first, count = arguments.varied
            counts = check_varied(range(first, first + count), proof)
            print(dict(counts))
            sys.exit(bool(counts["FAILED"]))
        limits = (arguments.most_cities, arguments.time_limit)
        show(HEADER, [measure(folder, *limits, proof) for folder in arguments.folders])


if __name__ == "__main__":
    main()
