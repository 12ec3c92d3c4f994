"""`python -m hkdist.train`: learns multipliers on Ray, and registers the model in MLflow."""

from hkdist.cli.hydra_app import configured, run_with_hydra
from hkdist.runs.config import TrainConfig
from hkdist.training import run


def train(
    *overrides: str | list[str] | TrainConfig, config: TrainConfig | None = None
) -> run.Trained:
    """Trains a model, as `python -m hkdist.train` does, and returns it with its score.

    Args:
        overrides: as on the command line, such as "data=clustered100", "train.steps=200".
        config: a whole typed config, in their place.
    """
    return run.train(config or configured("train", overrides))


def main() -> None:
    """Runs the command."""
    run_with_hydra("train", train)


if __name__ == "__main__":
    main()
