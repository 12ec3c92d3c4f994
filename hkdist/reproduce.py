"""`python -m hkdist.reproduce`: the paper's tables, its Figure 3 and its sweep over k."""

import argparse
from functools import partial
from pathlib import Path

from omegaconf import OmegaConf

from hkdist.cli.hydra_app import compose, config_folder, reporting_errors
from hkdist.evaluation.paper import EXPERIMENTS, TRIAL, Preset, Reproduction

_EPILOG = """Runs are kept in the output folder, and shared between experiments.
Run the command again to go on after an interruption.

example:
  python -m hkdist.reproduce table1 --preset full --data paper/ ray=cluster tracking=server"""


def main() -> None:
    """Runs the command."""
    parser = argparse.ArgumentParser(
        prog="python -m hkdist.reproduce",
        description=__doc__,
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("experiment", choices=(*EXPERIMENTS, "all", TRIAL))
    add("overrides", nargs="*", metavar="KEY=VALUE", help="for every run that has the key")
    add(
        "--preset",
        help="scaled, full, trial, or a YAML file like those in conf/paper; "
        "by default scaled, and trial for that experiment",
    )
    add(
        "--data",
        type=Path,
        help="a folder with a subfolder for each set; else generated test splits",
    )
    add("--optima", type=Path, help="a CSV with the columns file and optimum")
    add("--out", type=Path, help="default: runs/paper-PRESET")
    arguments = parser.parse_intermixed_args()
    arguments.preset = arguments.preset or (TRIAL if arguments.experiment == TRIAL else "scaled")
    file = Path(arguments.preset)
    if arguments.preset in ("scaled", "full", TRIAL):
        file = Path(config_folder(), "paper", f"{arguments.preset}.yaml")
    if not file.is_file():
        parser.error(f"there is no preset {arguments.preset}")
    with reporting_errors():
        preset = OmegaConf.to_object(
            OmegaConf.merge(OmegaConf.structured(Preset), OmegaConf.load(file))
        )
        assert isinstance(preset, Preset)
        out = arguments.out or Path("runs", f"paper-{file.stem}")
        reproduction = Reproduction(
            preset, compose, arguments.overrides, arguments.data, arguments.optima, out
        )
        names = list(EXPERIMENTS) if arguments.experiment == "all" else [arguments.experiment]
        reproduction.run(names, partial(print, end="\n\n", flush=True))


if __name__ == "__main__":
    main()
