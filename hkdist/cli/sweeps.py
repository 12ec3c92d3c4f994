"""Names a sweep's runs, keeps Optuna going past a failed trial, and words its own faults."""

import logging
import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from traceback import walk_tb

from hkdist.errors import InputError, RunError

_SWEEPER_LOG = "hydra_plugins.hydra_optuna_sweeper._impl"


def _short(value: str) -> str:
    with suppress(ValueError):
        return f"{float(value):.4g}" if "." in value else value
    return value


def job_name(number: int, overrides: Sequence[str], swept: Collection[str]) -> str:
    """What sets a job apart. The number does so even where a sweeper repeats itself."""
    given = dict(one.lstrip("+").partition("=")[::2] for one in overrides)
    own = {key: _short(value) for key, value in given.items() if key in swept}
    endings = [key.rpartition(".")[2] for key in own]
    keys = endings if len(set(endings)) == len(endings) else list(own)
    return " ".join([f"#{number}", *map("=".join, zip(keys, own.values(), strict=True))])


def told_to(sweeper: str, score: float) -> float | None:
    """A job's score for a sweeper's class. Optuna refuses NaN, and takes None for a failure."""
    return None if math.isnan(score) and "optuna" in sweeper else score


def _is_news(record: logging.LogRecord) -> bool:
    """A failed trial has named its cause. The sweeper would blame the None that stands for it."""
    return "Got 'None'" not in record.getMessage()


def _raised_in(error: Exception, package: str) -> bool:
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__))
    return any(module.startswith(package) for module in modules)


@contextmanager
def explaining_optuna() -> Iterator[None]:
    """Turns the faults of a study into errors of one line."""
    log = logging.getLogger(_SWEEPER_LOG)
    log.addFilter(_is_news)
    try:
        yield
    except Exception as error:  # each database raises its own
        if _raised_in(error, "optuna.storages._rdb"):
            raise InputError(
                "Optuna 2 cannot keep a study in a database beside MLflow's SQLAlchemy 2; "
                "leave out hydra.sweeper.storage"
            ) from None
        if _raised_in(error, "optuna.storages") and "No trials are completed" in str(error):
            raise RunError("every trial of the sweep has failed") from None
        raise
    finally:
        log.removeFilter(_is_news)
