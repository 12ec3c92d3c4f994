"""`python -m hkdist.tune`: fits the solver's constants to generated instances, on Ray."""

import argparse
import contextlib
import json
from fnmatch import fnmatch
from pathlib import Path

from hkdist.cli.hydra_app import reporting_errors
from hkdist.datasets.splits import DataConfig, Dataset, check_plain
from hkdist.distributed.pool import open_pool
from hkdist.distributed.runtime import RayConfig
from hkdist.errors import InputError
from hkdist.reports.text_tables import as_markdown
from hkdist.settings import check_positive
from hkdist.solver.options import (
    SolverOptions,
    constant_names,
    constant_ranges,
    constants_of,
    retired_constants,
)
from hkdist.training.constants import Perturbation, fit

CLEAR_EVIDENCE = 2.0
_NEED_A_MODEL = ("policy", "ascent_model", "rollout")  # components that a fit's solves never reach
_EPILOG = """It prints the constants that made a clear difference, as `solver.constants` takes them.
Ctrl-C ends the fit early and keeps what was found.

example:
  python -m hkdist.tune random500 streets100 --minutes 30 --out constants.json"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m hkdist.tune",
        description=__doc__,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sets", nargs="+", help="generated sets, such as random500 or board250")
    add("--scales", nargs="+", type=float, default=[0.0], help="of the costs; 0 for true distances")
    add("--minutes", type=float, default=10)
    add("--time-limit", type=float, default=2, help="seconds for one solve")
    add("--only", nargs="+", default=["*"], metavar="PATTERN", help="of the constants to fit")
    add("--hold", nargs="+", default=[], metavar="PATTERN", help="of those to leave alone")
    add("--seed", type=int, default=0)
    add("--workers", type=int, help="default: every CPU")
    add("--cluster", metavar="ADDRESS", help="default: a private Ray")
    add("--out", type=Path, help="a JSON file for the constants")
    return parser


def _matching(patterns: list[str]) -> set[str]:
    names: set[str] = set()
    for pattern in patterns:
        found = {today for name, today in constant_names().items() if fnmatch(name, pattern)}
        if not found and not any(fnmatch(name, pattern) for name in retired_constants()):
            raise InputError(f"no constant of the solver matches {pattern}")
        names |= found
    return names


def _chosen(only: list[str], hold: list[str]) -> list[str]:
    names = _matching(only) - _matching(hold)
    if not names:
        raise InputError("--hold leaves no constant to fit")
    idle = constants_of(*_NEED_A_MODEL)
    if names <= idle:
        listed = ", ".join(sorted(names))
        raise InputError(f"a fit solves with no model or rollout, so it cannot affect {listed}")
    return sorted(names - idle)


def _tune(arguments: argparse.Namespace) -> None:
    check_positive("--minutes", arguments.minutes)
    check_positive("--time-limit", arguments.time_limit)
    if arguments.out and not arguments.out.parent.is_dir():
        raise InputError(f"there is no folder {arguments.out.parent} for --out")
    names = _chosen(arguments.only, arguments.hold)
    data = DataConfig(sets=arguments.sets, fresh_scales=arguments.scales, seed=arguments.seed)
    dataset = Dataset(data, check_plain)
    if dataset.fresh(0) is None:
        raise InputError("the hard set is too small to fit on; name another")
    state = Perturbation({name: constant_ranges()[name][0] for name in names}, arguments.seed)
    options = SolverOptions(time_limit=arguments.time_limit)
    ray = RayConfig(address=arguments.cluster, workers=arguments.workers)
    with contextlib.suppress(KeyboardInterrupt), open_pool(ray) as pool:
        fit(state, pool, dataset.fresh, options, 60 * arguments.minutes)

    fitted = state.fitted()
    rows = [
        [own.name, f"{own.before:.3g}", f"{own.after:.3g}", f"{own.evidence:.1f}"] for own in fitted
    ]
    print(as_markdown(("constant", "before", "after", "standard errors"), rows, 1))
    clear = {own.name: float(f"{own.after:.3g}") for own in fitted if own.evidence > CLEAR_EVIDENCE}
    print(f"\nAfter {state.pairs} pairs of solves:\n{json.dumps(clear)}")
    if arguments.out:
        arguments.out.write_text(json.dumps(clear, indent=2) + "\n")


def main() -> None:
    """Runs the command."""
    arguments = _parser().parse_args()
    with reporting_errors():
        _tune(arguments)


if __name__ == "__main__":
    main()
