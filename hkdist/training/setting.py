"""Which trainings are tries at one setting, and which are ablations of each other."""

import hashlib
import inspect
import json
from dataclasses import asdict
from typing import Any

from hkdist.datasets.splits import DataConfig
from hkdist.runs.config import TrainConfig
from hkdist.runs.folder import flatten
from hkdist.user_code import UserCode

_GROUPS = ("model.", "data.", "solver.", "train.")
# The budget, the bookkeeping, and what one tunes to get the best out of a setting.
_FREE = {
    *("train.steps", "train.minutes", "train.patience", "data.test", "train.shard_size"),
    *("train.validate_every", "train.log_every", "train.checkpoint_seconds"),
    *("train.learning_rate", "train.schedule", "train.batch_size", "train.gradient_clip"),
}


def setting_of(config: TrainConfig, code: UserCode | None, validation_set: str) -> str:
    """A short digest. Keys at their defaults stay out, so that a new key does not change it."""
    defaults = flatten(asdict(TrainConfig(data=DataConfig(sets=["random100"]))))
    changed = {
        key: value
        for key, value in flatten(asdict(config)).items()
        if key.startswith(_GROUPS) and key not in _FREE and (key, value) not in defaults.items()
    }
    facts = [changed, code and code.source_digest, validation_set]
    return hashlib.sha256(json.dumps(facts, sort_keys=True, default=str).encode()).hexdigest()[:8]


def default_arguments(code: UserCode | None) -> dict[str, Any]:
    """What a custom network's constructor takes where it is not told, as keys of the config."""
    parameters = inspect.signature(code.load()).parameters.values() if code else ()
    return {
        f"model.arguments.{one.name}": str(one.default)
        for one in parameters
        if one.default is not one.empty
    }
