"""What a proof costs to write and to check; or, with --varied, whether thousands of them hold.

With --repeated it measures generated stops that share their addresses, and with --large the time
and the peak memory of `hkdist verify` on uniform cities.
"""

import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import hkdist
from benchmarks.generators import varied
from benchmarks.helpers.common import instances_in, parser_for, run_measured, show, timed
from hkdist import Instance, SolverOptions

HEADER = ("set", "checked", "time with a proof", "check s", "longest check s", "MB", "largest MB")
REPEATED_HEADER = ("costs", "stops", "addresses", "checked", "ms", "time with a proof", "at worst")
LARGE_HEADER = ("cities", "status", "nodes", "proof MB", "check s", "peak MB")
REPEATED_KINDS = ("straight lines", "great circle", "rounded", "directed")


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


def at_addresses(kind: str, stops: int, addresses: int, seed: int) -> Instance:
    """Stops that are spread evenly over random addresses."""
    random = np.random.default_rng([stops, addresses, seed])
    spots = random.permutation(stops) % addresses
    points = random.random((addresses, 2))
    if kind == "straight lines":
        return Instance.from_points(points[spots])
    if kind == "great circle":
        return Instance.from_points(points[spots] / 5 + [48, 11], metric="great_circle")
    if kind == "rounded":
        return Instance.from_points(1000 * points[spots], metric="EUC_2D")
    costs = Instance.from_points(points).costs() * random.uniform(1000, 1300, (addresses,) * 2)
    return Instance.from_matrix(costs.round()[np.ix_(spots, spots)])


def measure_repeated(
    kind: str, stops: int, addresses: int, count: int, limit: float, proof: Path
) -> list[str]:
    """The table's row. These solves take milliseconds, so each time is the least of three."""
    seconds, checked = [], 0
    for seed in range(count):
        instance = at_addresses(kind, stops, addresses, seed)
        runs = []
        for _ in range(3):
            proof.unlink(missing_ok=True)  # some file systems wait for the disk to replace a file
            without, _ = timed(hkdist.solve, instance, time_limit=limit)
            with_proof, _ = timed(hkdist.solve, instance, time_limit=limit, proof=proof)
            runs.append((without, with_proof))
        seconds.append(np.min(runs, axis=0))
        verdict = hkdist.verify_proof(instance, proof)
        checked += not verdict.wrong and verdict.proved[-1].startswith("the tour is optimal")
    plain, writing = np.transpose(seconds)
    means = np.exp(np.log([1000 * plain, writing / plain]).mean(axis=1))
    cells = (f"{cell:.2f}" for cell in (*means, max(writing / plain)))
    return [kind, str(stops), str(addresses), f"{checked}/{count}", *cells]


def measure_large(cities: int, nodes: int, proof: Path) -> list[str]:
    """The table's row for a search of at most so many nodes, checked by a fresh process."""
    points, file = np.random.default_rng(cities).random((cities, 2)), proof.with_name("points.npy")
    np.save(file, points)
    # A child's peak includes the size of its parent, so the search gets a process of its own too.
    with ProcessPoolExecutor(1, get_context("spawn")) as apart:
        options = SolverOptions(node_limit=nodes)
        result = apart.submit(hkdist.solve, points, solver=options, proof=proof).result()
    command = [sys.executable, "-m", "hkdist", "verify", str(file), str(proof), "--closed"]
    checked = run_measured(command, subprocess.PIPE)
    if checked.status:
        sys.exit(f"the proof of {cities} cities fails: {checked.output.decode()}")
    sizes = (f"{proof.stat().st_size / 1e6:.2f}", f"{checked.seconds:.1f}")
    searched = (result.status.value, str(result.stats.nodes))
    return [str(cities), *searched, *sizes, f"{checked.peak_megabytes:.0f}"]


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
    parser.add_argument("--repeated", type=int, nargs=3, metavar=("STOPS", "ADDRESSES", "COUNT"))
    parser.add_argument("--large", type=int, nargs="+", metavar="CITIES")
    parser.add_argument("--node-limit", type=int, default=20, help="with --large")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        proof = Path(scratch, "one.proof")
        if arguments.varied:
            first, count = arguments.varied
            counts = check_varied(range(first, first + count), proof)
            print(dict(counts))
            sys.exit(bool(counts["FAILED"]))
        if arguments.repeated:
            stops, addresses, count = arguments.repeated
            rows = [
                measure_repeated(kind, stops, addresses, count, arguments.time_limit, proof)
                for kind in REPEATED_KINDS
            ]
            show(REPEATED_HEADER, rows)
        if arguments.large:
            rows = [measure_large(own, arguments.node_limit, proof) for own in arguments.large]
            show(LARGE_HEADER, rows)
        if arguments.folders:
            limits = (arguments.most_cities, arguments.time_limit)
            show(HEADER, [measure(folder, *limits, proof) for folder in arguments.folders])


if __name__ == "__main__":
    main()
