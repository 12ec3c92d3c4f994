"""Connects to MLflow quietly, and fails fast."""

import logging
import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock

from hkdist.errors import InputError
from hkdist.settings import check_number
from hkdist.tracking.faults import brief, is_busy, redacted

__all__ = ["TrackingConfig", "brief", "connect", "redacted", "resolve_uri"]

_SQLITE = "sqlite:///"
# By default MLflow phones home. These are read once, when it is imported.
_ENVIRONMENT = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_DISABLE_AGENT_HINT": "1"}
# For our own calls alone. By default MLflow blocks for many minutes when its server is down.
_OWN_SETTINGS = {
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": 0,
    "MLFLOW_HTTP_REQUEST_TIMEOUT": 6,
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": False,
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": True,
}
_OWN_TAGS = ("kind", "folder", "data", "model", "solver", "model_uri", "setting", "group_key")
_in_own_call = ContextVar("in_own_call", default=False)
_BUSY_PAUSES = (0.5, 1, 2, 4, 8)  # seconds
Value = TypeVar("Value")


@dataclass(kw_only=True)
class TrackingConfig:
    """The `tracking` keys: the MLflow store, and the names that a run gets in it."""

    uri: str | None = None
    """None takes MLFLOW_TRACKING_URI, and then mlflow.db in the current folder."""
    experiment: str = "hkdist"
    run_name: str | None = None
    model_name: str | None = None
    wait_seconds: float = 30.0
    """How long a finished run waits for a server that is down."""
    group: str | None = None
    """Runs of one group have one parent run, of this name."""
    tags: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_number("tracking.wait_seconds", self.wait_seconds, 0)
        if not self.experiment.strip():
            raise InputError("tracking.experiment must not be empty")
        for key in self.tags:
            if not re.fullmatch(r"\w[\w\-]{0,200}", key):
                raise InputError(f"tracking.tags: use letters, digits, - and _, not {key!r}")
            if key in _OWN_TAGS:
                raise InputError(f"tracking.tags: hkdist sets the tag {key} itself")
        if self.model_name is not None and (
            not self.model_name or set(self.model_name) & set("/:@'")
        ):
            raise InputError("tracking.model_name must be a name without / : @ or '")


def resolve_uri(uri: str | None) -> str:
    """The store to use, with an absolute path if it is a database file."""
    uri = uri or os.environ.get("MLFLOW_TRACKING_URI") or f"{_SQLITE}mlflow.db"
    path = database_path(uri)
    if path is None and "://" not in uri and not uri.startswith("databricks"):
        raise InputError(f"tracking.uri must be sqlite:///PATH or a server's URL, not {uri!r}")
    return f"{_SQLITE}{path}" if path else uri


def database_path(uri: str) -> Path | None:
    """The file behind an SQLite URI; None for any other store."""
    return (
        Path(uri.removeprefix(_SQLITE)).expanduser().resolve() if uri.startswith(_SQLITE) else None
    )


def creation_lock(uri: str) -> AbstractContextManager[Any]:
    """Two processes that set up the same new database would corrupt it."""
    path = database_path(uri)
    return FileLock(f"{path}.lock") if path else nullcontext()


def _override_in_own_calls(variable: Any, value: Any) -> None:
    """MLflow takes these settings from the environment alone, which the user's calls share."""
    usual = variable.get
    variable.get = lambda: value if _in_own_call.get() and not variable.defined else usual()


@cache
def import_mlflow() -> Any:
    """The mlflow module, with its telemetry and its chatter turned off."""
    for key, value in _ENVIRONMENT.items():
        os.environ.setdefault(key, value)
    import mlflow

    for name, own in _OWN_SETTINGS.items():
        _override_in_own_calls(getattr(mlflow.environment_variables, name), own)
    for name in ("mlflow", "alembic", "urllib3"):
        logging.getLogger(name).setLevel(logging.ERROR)
    return mlflow


def connect(uri: str) -> Any:
    """An MLflow client for the store. The registry is the same store, or MLFLOW_REGISTRY_URI."""
    registry = os.environ.get("MLFLOW_REGISTRY_URI") or uri
    return import_mlflow().MlflowClient(tracking_uri=uri, registry_uri=registry)


@contextmanager
def failing_fast() -> Iterator[None]:
    """Within it, this thread's MLflow calls are quiet, wait only seconds, and are not retried."""
    import_mlflow()
    token = _in_own_call.set(True)
    try:
        yield
    finally:
        _in_own_call.reset(token)


def patiently(call: Callable[[], Value]) -> Value:
    """Fails fast if the server is down, but tries again while it says that it is busy."""
    with failing_fast():
        for pause in _BUSY_PAUSES:
            try:
                return call()
            except Exception as error:  # each kind of store raises its own
                if not is_busy(error):
                    raise
            time.sleep(pause)
        return call()
