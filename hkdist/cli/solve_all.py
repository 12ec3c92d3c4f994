"""`hkdist solve-all`."""

import argparse
import sys

from hkdist.api.solve_all import solve_all
from hkdist.cli.arguments import reading_options
from hkdist.cli.solve import chosen_model, solver_options
from hkdist.formats.basics.options import ReadOptions


def solve_set(arguments: argparse.Namespace) -> int:
    """Labels the instances of all the files, and prints how many ended with each status."""
    reading = reading_options(arguments)
    ReadOptions(**reading)
    try:
        solved = solve_all(
            arguments.files,
            arguments.out,
            threads=arguments.threads,
            cluster=arguments.cluster,
            workers=arguments.workers,
            progress=not arguments.quiet,
            reading=reading,
            proofs=arguments.proofs,
            check_proofs=arguments.check_proofs,
            solver=solver_options(arguments),
            model=chosen_model(arguments),
            seed=arguments.seed,
            objective=arguments.objective,
        )
    except KeyboardInterrupt:
        print("Interrupted. Run the same command again to go on.", file=sys.stderr)
        raise
    counts = ", ".join(f"{count:,} {status}" for status, count in solved.counts.items())
    print(f"{arguments.out}: {counts}. Each status is in {arguments.out}.jsonl")
    return 0
