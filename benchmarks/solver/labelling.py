"""`hkdist.solve_all` on one core and on several, against the same solves in a bare loop."""

import resource
import tempfile
from pathlib import Path

import numpy as np

import hkdist
from benchmarks.helpers.common import parser_for, show, timed


def bare_solves(points: np.ndarray) -> None:
    """Solves each instance in turn, and neither reads nor writes a file."""
    options = hkdist.SolverOptions(certificate=False)
    for one in points:
        hkdist.solve(hkdist.Instance.from_points(one), solver=options)


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("--instances", type=int, default=10_000)
    parser.add_argument("--cities", type=int, default=100)
    parser.add_argument("--cores", type=int, default=2)
    arguments = parser.parse_args()
    points = np.random.default_rng(0).random((arguments.instances, arguments.cities, 2))
    seconds = {"bare loop": timed(bare_solves, points)[0]}
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder, "set.npz"), locs=points)
        for threads in (1, arguments.cores):
            out = Path(folder, f"{threads}.txt")
            taken, solved = timed(hkdist.solve_all, Path(folder, "set.npz"), out, threads=threads)
            if solved.counts != {hkdist.Status.OPTIMAL: arguments.instances}:
                raise SystemExit(f"not all were proved: {solved}")
            seconds[f"solve_all, threads={threads}"] = taken
    bare, single, _ = seconds.values()
    rows = [
        [name, f"{own:.1f}", f"{len(points) / own:.0f}", f"{bare / own:.2f}", f"{single / own:.2f}"]
        for name, own in seconds.items()
    ]
    show(("how", "seconds", "a second", "against the bare loop", "against one thread"), rows)
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB")


if __name__ == "__main__":
    main()
