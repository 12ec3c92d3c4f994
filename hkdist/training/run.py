"""A training run from start to finish."""

import math
import pkgutil
import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from hkdist.datasets import fingerprints
from hkdist.datasets.splits import Dataset
from hkdist.distributed.pool import open_pool
from hkdist.errors import InputError
from hkdist.instances.instance import Instance
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.kinds import Kind
from hkdist.learning.loading import read_model, runnable
from hkdist.learning.model import Architecture, Model
from hkdist.runs.config import TrainConfig
from hkdist.runs.folder import ACTORS_OUTPUT, CHECKPOINT, MODEL, Run, open_run
from hkdist.runs.idle_settings import warn_for_training
from hkdist.solver.hooks import WINDOWS
from hkdist.tracking.model_registry import best_uri
from hkdist.training.setting import default_arguments, setting_of


@dataclass(frozen=True)
class Trained:
    """What a training returns: where it is stored, its last state, and its printed summary."""

    folder: Path
    run_id: str
    model_uri: str
    state: Checkpoint
    summary: str
    score: float = math.nan
    """The best model's score on the validation split."""
    model: Model | None = None
    """The best model, ready for `hkdist.solve`."""
    refusal: str | None = None
    """What MLflow refused to store, if anything."""


def _check_trainable(kind: Kind, instance: Instance) -> None:
    if instance.is_scheduled and kind.role != WINDOWS:
        raise InputError(
            f"{instance.name} has times or precedences, which this model would ignore; "
            "model=windows learns from them"
        )
    instance, most = kind.relaxation.seen(instance), kind.most_cities_in_training
    if instance.size > most:
        advice = "; with asymmetric costs, each counts twice. model=ascent takes any size"
        raise InputError(
            f"{instance.name} has more than the {most:,} cities that this model trains on"
            + ("" if instance.is_scheduled else advice)
        )
    kind.relaxation.check_trainable(instance)


def _adopting(config: TrainConfig, earlier: Model) -> TrainConfig:
    """Fine-tuning keeps the earlier model's architecture, unless the user asked for another."""
    asked, found = config.model, earlier.architecture
    if found.target:
        if asked.name != found.name:
            raise InputError(
                f"train.start_from is a custom network, trained as {found.target!r}; "
                f"name its class with model={found.name} model._target_=..."
            )
        return replace(config, model=replace(asked, arguments=found.arguments | asked.arguments))
    if asked not in (found, Architecture()):
        raise InputError(f"train.start_from has {found}, not {asked}; leave out the model keys")
    return replace(config, model=found)


def _summary(run: Run, state: Checkpoint, score: str, name: str, best: str) -> str:
    # No punctuation follows an address, since people copy it into their next command.
    places = f"It is saved as {run.folder / MODEL}\n"
    if run.tracker.is_complete:
        places += f"It is registered as models:/{name}/latest\n"
        places += f"The best model of that name and setting is {best}\n"
    steps = "step" if state.step == 1 else "steps"
    return (
        f"Trained {state.step} {steps} in {state.seconds:.0f} s. "
        f"The best model, from step {state.best_step}, "
        f"has {state.best_score:.1%} {score.replace('_', ' ')} on the validation set.\n"
        f"{places}{run.how_to_view()}"
    )


def train(config: TrainConfig) -> Trained:
    """Runs or resumes a training, and registers its best model in MLflow."""
    saved = Path(config.resume).expanduser() / CHECKPOINT if config.resume else None
    state = Checkpoint.load(saved) if saved and saved.exists() else None
    earlier = None
    if config.train.start_from and state is None:
        earlier = read_model(config.train.start_from, config.tracking.uri)
        config = _adopting(config, earlier)
    warn_for_training(config)
    kind = config.model.kind
    dataset = Dataset(config.data, partial(_check_trainable, kind))
    training, validation = dataset.split("train"), dataset.split("validation")
    if kind.role == WINDOWS:  # the data set does not show its plain families to the check
        for source in {one.group: one for one in validation}.values():
            kind.relaxation.check(source.load())
    validation_set = fingerprints.of_sources(validation)
    inputs = fingerprints.of_sources(training) + validation_set

    # PyTorch loads only now, so that most bad input is refused at once.
    from hkdist.learning.networks import use_one_thread
    from hkdist.training.loop import Trainer
    from hkdist.training.start import Start

    use_one_thread()
    seen = frozenset(fingerprints.identity(one.load()) for one in (*training, *validation))
    start = Start.of(config, state, earlier, seen)
    network = config.model.target.rpartition(".")[2] if config.model.target else config.model.name
    name = config.tracking.model_name or re.sub(r"[/:@']", "_", f"{network}-{config.data.label}")
    setting = setting_of(config, start.code, validation_set)
    tags = {"data": config.data.label, "model": network, "setting": setting}
    defaults = default_arguments(start.code)
    with open_run(config, "train", f"train {name}", tags, inputs, defaults) as run:
        with open_pool(config.ray, output=run.folder / ACTORS_OUTPUT) as pool:
            make_objective = pkgutil.resolve_name(kind.objective)
            objective = make_objective(config, dataset, run, pool, start.code, start.loss)
            state = Trainer(config, objective, run, state, start).train()
        score = objective.score
        run.tracker.metrics(
            {f"best/{score}": state.best_score, "best/step": state.best_step}, state.step
        )
        facts = {"step": state.best_step, "score": state.best_score, "native": bool(kind.native)}
        rivalry = {"validation_set": f"{score} {validation_set}", "setting": setting}
        run.tracker.model(MODEL, name, facts | rivalry)

    best = best_uri(run.uri, name, setting)
    return Trained(
        folder=run.folder,
        run_id=run.run_id,
        model_uri=best,
        state=state,
        summary=_summary(run, state, score, name, best),
        score=state.best_score,
        model=runnable(state.best, start.code),
        refusal=run.refusal(),
    )
