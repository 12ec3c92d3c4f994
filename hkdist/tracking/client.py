"""Connects to MLflow quietly, and fails fast."""

import logging
import os
import re
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from http.client import BadStatusLine
from pathlib import Path
from ssl import SSLError
from typing import Any

from filelock import FileLock

from hkdist.errors import InputError
from hkdist.settings import check_number

_SQLITE = "sqlite:///"
# By default MLflow phones home, and blocks for many minutes when its server is down.
_ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_DISABLE_AGENT_HINT": "1",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "0",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "6",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}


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

    def __post_init__(self) -> None:
        check_number("tracking.wait_seconds", self.wait_seconds, 0)
        if not self.experiment.strip():
            raise InputError("tracking.experiment must not be empty")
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


def redacted(text: str) -> str:
    """Without the user name and password of any URL in it."""
    return re.sub(r"://[^/]*@", "://", text)


def creation_lock(uri: str) -> AbstractContextManager[Any]:
    """Two processes that set up the same new database would corrupt it."""
    path = database_path(uri)
    return FileLock(f"{path}.lock") if path else nullcontext()


def import_mlflow() -> Any:
    """The mlflow module, with its telemetry and its chatter turned off."""
    for key, value in _ENVIRONMENT.items():
        os.environ.setdefault(key, value)
    import mlflow

    for name in ("mlflow", "alembic", "urllib3"):
        logging.getLogger(name).setLevel(logging.ERROR)
    return mlflow


def connect(uri: str) -> Any:
    """An MLflow client for the store."""
    return import_mlflow().MlflowClient(tracking_uri=uri, registry_uri=uri)


def _root_cause(error: BaseException) -> BaseException:
    chain = [error]
    for outer in chain:
        wrapped = (outer.__cause__, outer.__context__, *outer.args)
        chain += [one for one in wrapped if isinstance(one, BaseException) and one not in chain][:1]
    return chain[-1]


def brief(error: Exception) -> str:
    """One short line, without passwords. A network fault's cause lies several errors deep."""
    root = _root_cause(error)
    if isinstance(root, SSLError):
        return f"TLS failed: {root}"
    if isinstance(root, OSError) and root.filename is None:
        return (root.strerror or str(root)).lower()
    if isinstance(root, BadStatusLine):
        return "what listens there does not speak HTTP"
    return redacted(" ".join(str(error).split()))[:200]
