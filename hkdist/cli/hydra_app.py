"""What the Hydra entry points share: composing a typed config, resuming, and one-line errors."""

import logging
import math
import os
import secrets
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any, cast

import hydra
from hydra.core.config_store import ConfigStore
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from hkdist.cli.sweeps import explaining_optuna, job_name, told_to
from hkdist.datasets.splits import DataConfig
from hkdist.distributed.pool import sharing_ray
from hkdist.errors import InputError, RunError
from hkdist.runs.config import EvaluateConfig, RunConfig, TrainConfig
from hkdist.runs.folder import flatten, read_record
from hkdist.tracebacks import details_of

SCHEMAS: dict[str, type[RunConfig]] = {"train": TrainConfig, "evaluate": EvaluateConfig}
# What a resumed run may change: where it runs, and for how long.
_RESUMABLE = (
    "resume",
    "ray.",
    "model_uri",  # an alias may have moved; the model itself is checked by its fingerprint
    "evaluate.pdf",
    "tracking.uri",
    "tracking.wait_seconds",
    "train.steps",
    "train.minutes",
    "train.patience",
    "train.checkpoint_seconds",
)
_READABLE_ERRORS = (InputError, RunError, OSError, HydraException, OmegaConfBaseException)
# What a run meant before these keys existed.
_FORMER_DEFAULTS = {"data": {"split_by_folder": False}}
# The keys that a custom group keeps for itself. All others go to the user's code.
_OWN_KEYS = {"model": {"name"}, "data": {key.name for key in fields(DataConfig)} - {"arguments"}}
_OPEN_KEYS = (
    "train.optimiser_arguments.",
    "train.loss.",
    "evaluate.arms.",
    "solver.constants.",
    "tracking.tags.",
)


def _open_schema(schema: type[RunConfig]) -> dict[str, Any]:
    """The defaults as plain data, so that custom groups can add keys. `_typed` checks them."""
    defaults = cast(dict[str, Any], OmegaConf.to_container(OmegaConf.structured(schema)))
    data = OmegaConf.to_container(OmegaConf.structured(DataConfig))
    return defaults | {"data": data} | ({"model": {}} if "model" in defaults else {})


for _name, _schema in SCHEMAS.items():
    ConfigStore.instance().store(name=f"{_name}_schema", node=_open_schema(_schema))


def config_folder() -> str:
    """conf/ lies inside an installed package, and beside the package in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return str(package / "conf" if (package / "conf").is_dir() else package.parent / "conf")


def _resumed(kind: str, given: DictConfig, overrides: Sequence[str]) -> DictConfig:
    """The run's own settings, with those that the command line changes."""
    record = read_record(Path(given.resume).expanduser())
    if record["kind"] != kind:
        raise InputError(f"{given.resume} is not a run of hkdist.{kind}")
    config = cast(
        DictConfig,
        OmegaConf.merge(OmegaConf.structured(SCHEMAS[kind]), _FORMER_DEFAULTS, record["config"]),
    )
    config.ray.in_process = False  # debugging is asked for each time
    saved = flatten(record["config"])
    named = [override.lstrip("+~").partition("=")[0] for override in overrides]
    named += [key.replace(".", ".arguments.", 1) for key in named if "." in key]
    named += [key.replace("_target_", "target") for key in named]
    if preset := {"experiment", "protocol"}.intersection(named):
        raise InputError(f"a resumed run keeps its own settings; leave out {min(preset)}")
    if {"train.steps", "train.minutes"}.intersection(named):
        named += ["train.steps", "train.minutes"]  # a new budget replaces the old one
    plain = cast(dict[str, Any], OmegaConf.to_container(given, resolve=True))
    for key, value in flatten(plain).items():
        group = key.partition(".")[0]
        before = saved.get(key, None if key.startswith(_OPEN_KEYS) else value)
        if key.startswith(_RESUMABLE) and (key in named or group in named):
            OmegaConf.update(config, key, value)
        elif value != before and (key in named or group in set(named) - {"tracking"}):
            raise InputError(f"a resumed run cannot change {key} from {before!r} to {value!r}")
    return config


def _with_new_keys_allowed(overrides: Sequence[str]) -> list[str]:
    """Spares the user Hydra's + in front of keys that only they can know."""
    named = _keys(overrides)
    custom = [
        f"{group}."
        for group in _OWN_KEYS
        if f"{group}=custom" in overrides or f"{group}._target_" in named
    ]
    return [
        f"++{one}" if one.startswith((*custom, *_OPEN_KEYS)) and "=" in one else one
        for one in overrides
    ]


def _gather_arguments(plain: dict[str, Any]) -> None:
    """Turns a custom group's `_target_` and further keys into `target` and `arguments`."""
    for group, own_keys in _OWN_KEYS.items():
        keys = plain.get(group, {})
        if "_target_" not in keys:
            continue
        target = keys.pop("_target_")
        if group == "data":
            keys.pop("arguments")
        arguments = {key: keys.pop(key) for key in list(keys) if key not in own_keys}
        keys |= {"target": target, "arguments": arguments}
        if group == "model":
            keys["trees"] = 1


def _typed(kind: str, config: DictConfig, overrides: Sequence[str]) -> Any:
    plain = cast(dict[str, Any], OmegaConf.to_container(config, resolve=True))
    _gather_arguments(plain)
    config = cast(DictConfig, OmegaConf.merge(OmegaConf.structured(SCHEMAS[kind]), plain))
    return OmegaConf.to_object(_resumed(kind, config, overrides) if config.resume else config)


def compose(kind: str, overrides: Sequence[str] = ()) -> Any:
    """The typed config that `python -m hkdist.<kind>` would run with these overrides."""
    try:
        with hydra.initialize_config_dir(config_folder(), version_base="1.3"):
            return _typed(kind, hydra.compose(kind, _with_new_keys_allowed(overrides)), overrides)
    except (HydraException, OmegaConfBaseException) as error:
        raise InputError(_one_line(error)) from None


def _one_line(error: BaseException) -> str:
    """Hydra's messages run over many lines, and often keep the cause for the exception below."""
    text = str(error).split("Config search path")[0].split("To append to your config")[0]
    text = text.split("See https://")[0].split("\n    full_key")[0]
    if key := getattr(error, "full_key", None):
        text = f"{key}: {text}"
    if isinstance(error.__cause__, OmegaConfBaseException):
        text = f"{text.strip().rstrip('.')}: {str(error.__cause__).splitlines()[0]}"
    if type(error).__name__ == "OverrideParseException":
        override = getattr(error, "override", "")
        text = f"cannot parse {override!r}; quote special characters: \"key='value'\""
    return " ".join(text.split())


def _report(error: Exception) -> int:
    if isinstance(error, InputError | RunError) and (details := details_of(error)):
        print(details, file=sys.stderr)
    print(f"error: {_one_line(error)}", file=sys.stderr)
    return 1 if isinstance(error, RunError | OSError) else 2


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Ends the process with one line: status 2 for bad input, 1 for a fault, 130 if interrupted."""
    handler = logging.StreamHandler()
    loggers = [logging.getLogger(name) for name in ("hkdist", "hydra_plugins")]  # a sweeper's best
    for logger in loggers:
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
        logger.propagate = False
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a scheduler's stop is a Ctrl-C
    try:
        yield
    except _READABLE_ERRORS as error:
        sys.exit(_report(error))
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        for logger in loggers:
            logger.removeHandler(handler)


def configured(kind: str, given: Sequence[Any]) -> Any:
    """The config for a call from Python: a typed one as it is, or one made of overrides."""
    if len(given) == 1 and isinstance(given[0], SCHEMAS[kind]):
        return given[0]
    overrides = [one for part in given for one in (part if isinstance(part, list) else [part])]
    if not all(isinstance(one, str) for one in overrides):
        raise InputError(f'{kind} takes overrides as text, such as "data=clustered100"')
    return compose(kind, overrides)


def _keys(overrides: Sequence[str]) -> set[str]:
    return {override.lstrip("+").partition("=")[0] for override in overrides}


def _place_in_sweep(config: RunConfig, group: str) -> None:
    """Names a job's run after the values that the sweep varies, and gives it the sweep's parent."""
    own = HydraConfig.get()
    if own.mode != RunMode.MULTIRUN or config.resume:
        return
    given = [one for one in sys.argv[1:] if _keys([one]) <= _keys(own.overrides.task)]
    parsed = OverridesParser.create().parse_overrides(given)
    swept = _keys([one.input_line or "" for one in parsed if one.is_sweep_override()])
    swept |= _keys(list(own.sweeper.get("params") or ()))
    name, tracking = job_name(own.job.num, own.overrides.task, swept), config.tracking
    tracking.run_name = f"{tracking.run_name} {name}" if tracking.run_name else name
    tracking.group = tracking.group or group


def run_with_hydra(kind: str, job: Callable[[Any], Any]) -> None:
    """Runs `job` on the command line's config, or on each of a sweep's, and exits."""
    os.environ["HYDRA_FULL_ERROR"] = "1"  # so that errors reach reporting_errors
    sys.argv[1:] = _with_new_keys_allowed(sys.argv[1:])
    statuses = [0]
    group = f"{kind} sweep {time.strftime('%Y-%m-%d %H:%M')} {secrets.token_hex(2)}"

    def score_of(config: DictConfig) -> float:
        """NaN if the job fails."""
        try:
            typed = _typed(kind, config, HydraConfig.get().overrides.task)
            _place_in_sweep(typed, group)
            done = job(typed)
        except _READABLE_ERRORS as error:  # the other jobs of a multirun go on
            statuses.append(_report(error))
            return math.nan
        except Exception:  # the user's code may raise anything
            if HydraConfig.get().mode != RunMode.MULTIRUN:
                raise
            traceback.print_exc()
            statuses.append(1)
            return math.nan
        print(done.summary, flush=True)
        if done.refusal:
            statuses.append(_report(RunError(done.refusal)))
        return done.score

    @hydra.main(config_path=config_folder(), config_name=kind, version_base="1.3")
    def run(config: DictConfig) -> float | None:
        return told_to(HydraConfig.get().sweeper["_target_"], score_of(config))

    with reporting_errors(), sharing_ray(), explaining_optuna():
        run()
    sys.exit(max(statuses))
