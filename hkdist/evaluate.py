"""`python -m hkdist.evaluate`: compares the solver with and without a model, on Ray."""

from hkdist.cli.hydra_app import run_with_hydra
from hkdist.evaluation.run import evaluate


def main() -> None:
    """Runs the command."""
    run_with_hydra("evaluate", evaluate)


if __name__ == "__main__":
    main()
