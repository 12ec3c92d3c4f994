"""`python -m hkdist.evaluate`: compares the solver with and without a model, on Ray."""

from hkdist.cli.hydra_app import configured, run_with_hydra
from hkdist.evaluation import run, without_search
from hkdist.runs.config import EvaluateConfig


def evaluate(
    *overrides: str | list[str] | EvaluateConfig, config: EvaluateConfig | None = None
) -> run.Evaluated:
    """Compares arms, as `python -m hkdist.evaluate` does, and returns the rows and the summary.

    Args:
        overrides: as on the command line, such as "data=clustered100", "model_uri=pretrained".
        config: a whole typed config, in their place.
    """
    config = config or configured("evaluate", overrides)
    return run.evaluate(config) if config.evaluate.search else without_search.evaluate(config)


def main() -> None:
    """Runs the command."""
    run_with_hydra("evaluate", evaluate)


if __name__ == "__main__":
    main()
