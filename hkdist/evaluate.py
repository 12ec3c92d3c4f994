"""`python -m hkdist.evaluate`: compares the solver with and without a model, on Ray."""

from hkdist.entry import run_with_hydra
from hkdist.harness.evaluation import evaluate


def main() -> None:
    run_with_hydra("evaluate", evaluate)


if __name__ == "__main__":
    main()
