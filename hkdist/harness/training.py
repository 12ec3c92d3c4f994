"""A training run from start to finish."""

from dataclasses import dataclass
from pathlib import Path

import _hkdist_core as core

from hkdist.cluster.pool import open_pool
from hkdist.errors import InputError
from hkdist.harness import fingerprints
from hkdist.harness.config import TrainConfig
from hkdist.harness.interrupts import terminate_like_ctrl_c
from hkdist.harness.run import open_run
from hkdist.instances.datasets import Dataset
from hkdist.instances.instance import Instance
from hkdist.learning.checkpoints import Checkpoint
from hkdist.solver.bound import check_symmetric, one_tree


@dataclass(frozen=True)
class Trained:
    folder: Path
    run_id: str
    model_uri: str
    state: Checkpoint
    summary: str


def _check_trainable(instance: Instance) -> None:
    check_symmetric(instance)
    if instance.size > core.MOST_MODEL_CITIES:
        raise InputError(f"{instance.name} has more than the {core.MOST_MODEL_CITIES:,} cities that models take")
    if not len(one_tree(instance).edges):
        raise InputError(f"{instance.name} has no tour: its edges admit no 1-tree")


def train(config: TrainConfig) -> Trained:
    dataset = Dataset(config.data, _check_trainable)
    validation = fingerprints.of_sources(dataset.split("validation"))
    inputs = fingerprints.of_sources(dataset.split("train")) + validation
    saved = Path(config.resume).expanduser() / "checkpoint.npz" if config.resume else None
    state = Checkpoint.load(saved) if saved and saved.exists() else None

    name = config.tracking.model_name or f"{config.model.name}-{config.data.name}"
    tags = {"data": config.data.name, "model": config.model.name}
    with open_run(config, "train", f"train {name}", tags, inputs) as run:
        with open_pool(config.ray) as pool:
            terminate_like_ctrl_c()
            from hkdist.harness.trainer import MODEL, Trainer  # PyTorch loads while actors start

            state = Trainer(config, dataset, run, pool, state).train()
        facts = {"step": state.best_step, "gap_closed": state.best_score, "validation_set": validation}
        run.tracker.metrics({"best/gap_closed": state.best_score, "best/step": state.best_step}, state.step)
        run.tracker.model(MODEL, name, facts)

    model_uri = f"models:/{name}@best"
    summary = (
        f"Trained {state.step} steps in {state.seconds:.0f} s. The best model, from step {state.best_step}, "
        f"closes {state.best_score:.1%} of the validation gap.\n"
        f"It is {run.folder / MODEL} and models:/{name}/latest; {model_uri} is the best of that name.\n"
        f"{run.how_to_view()}"
    )
    return Trained(run.folder, run.run_id, model_uri, state, summary)
