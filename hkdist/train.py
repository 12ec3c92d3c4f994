"""`python -m hkdist.train`: learns multipliers on Ray, and registers the model in MLflow."""

from hkdist.entry import run_with_hydra
from hkdist.harness.training import train


def main() -> None:
    run_with_hydra("train", train)


if __name__ == "__main__":
    main()
