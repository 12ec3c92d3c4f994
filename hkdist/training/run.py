"""A training run from start to finish."""

from dataclasses import dataclass
from pathlib import Path

import _hkdist_core as core

from hkdist.datasets import fingerprints
from hkdist.datasets.splits import Dataset
from hkdist.distributed.pool import Pool, open_pool
from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.learning.checkpoints import Checkpoint
from hkdist.runs.config import TrainConfig
from hkdist.runs.folder import CHECKPOINT, MODEL, Run, open_run
from hkdist.solver.bound import check_symmetric, one_tree


@dataclass(frozen=True)
class Trained:
    """What a training returns: where it is stored, its last state, and its printed summary."""

    folder: Path
    run_id: str
    model_uri: str
    state: Checkpoint
    summary: str


def _check_trainable(instance: Instance) -> None:
    check_symmetric(instance)
    if instance.size > core.MOST_MODEL_CITIES:
        raise InputError(
            f"{instance.name} has more than the {core.MOST_MODEL_CITIES:,} cities that models take"
        )
    if not len(one_tree(instance).edges):
        raise InputError(f"{instance.name} has no tour: its edges admit no 1-tree")


def _fit(
    config: TrainConfig, dataset: Dataset, run: Run, pool: Pool, state: Checkpoint | None
) -> tuple[Checkpoint, str]:
    """The last state, and the name of its score. PyTorch loads only now, while the actors start."""
    from hkdist.learning.networks import use_one_thread
    from hkdist.training.bound_objective import BoundObjective
    from hkdist.training.loop import Trainer
    from hkdist.training.policy_objective import PolicyObjective

    use_one_thread()
    objective = (PolicyObjective if config.model.name == "policy" else BoundObjective)(
        config, dataset, run, pool
    )
    return Trainer(config, objective, run, state).train(), objective.score


def train(config: TrainConfig) -> Trained:
    """Runs or resumes a training, and registers its best model in MLflow."""
    dataset = Dataset(config.data, _check_trainable)
    validation = fingerprints.of_sources(dataset.split("validation"))
    inputs = fingerprints.of_sources(dataset.split("train")) + validation
    saved = Path(config.resume).expanduser() / CHECKPOINT if config.resume else None
    state = Checkpoint.load(saved) if saved and saved.exists() else None

    name = config.tracking.model_name or f"{config.model.name}-{config.data.name}"
    tags = {"data": config.data.name, "model": config.model.name}
    with open_run(config, "train", f"train {name}", tags, inputs) as run:
        with open_pool(config.ray) as pool:
            state, score = _fit(config, dataset, run, pool, state)
        facts = {
            "step": state.best_step,
            "score": state.best_score,
            "validation_set": f"{score} {validation}",
        }
        run.tracker.metrics(
            {f"best/{score}": state.best_score, "best/step": state.best_step}, state.step
        )
        run.tracker.model(MODEL, name, facts)

    model_uri = f"models:/{name}@best"
    summary = (
        f"Trained {state.step} steps in {state.seconds:.0f} s. "
        f"The best model, from step {state.best_step}, "
        f"has {state.best_score:.1%} {score.replace('_', ' ')} on the validation set.\n"
        f"It is {run.folder / MODEL} and models:/{name}/latest; "
        f"{model_uri} is the best of that name.\n"
        f"{run.how_to_view()}"
    )
    return Trained(run.folder, run.run_id, model_uri, state, summary)
