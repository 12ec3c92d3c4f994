"""`python -m hkdist.train`: learns multipliers on Ray, and registers the model in MLflow."""

from hkdist.cli.hydra_app import run_with_hydra
from hkdist.training.run import train


def main() -> None:
    """Runs the command."""
    run_with_hydra("train", train)


if __name__ == "__main__":
    main()
