"""A run's folder and its MLflow run: opened anew or resumed, and always closed."""

import json
import logging
import platform
import secrets
import shlex
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from hkdist import storage
from hkdist.distributed.runtime import in_ray_job
from hkdist.errors import InputError, RunError, prefixed, reporting_damage
from hkdist.runs.config import RunConfig
from hkdist.runs.provenance import git_tags, keep_sources
from hkdist.tracking.client import database_path, redacted, resolve_uri
from hkdist.tracking.tracker import Tracker, experiment_of, start_run

_log = logging.getLogger(__name__)
RECORD, CHECKPOINT, MODEL = "run.json", "checkpoint.npz", "model.npz"
ACTORS_OUTPUT = "actors.log"


@dataclass(frozen=True)
class Run:
    """An open run: its folder on disk, and its MLflow run."""

    folder: Path
    run_id: str
    tracker: Tracker
    uri: str
    experiment_id: str | None = None

    def how_to_view(self) -> str:
        """A sentence with the link that opens the run in MLflow's view of model training."""
        page = "/#/experiments"
        if self.experiment_id is not None:
            page += f"/{self.experiment_id}/runs/{self.run_id}"
        page += "?workflowType=machine_learning"
        if self.uri.startswith(("http://", "https://")):
            return f"To see it, open {redacted(self.uri).rstrip('/')}{page}"
        command = "mlflow ui"
        if database_path(self.uri) != Path("mlflow.db").resolve():
            command += f" --backend-store-uri {shlex.quote(redacted(self.uri))}"
        return f"To see it, run `{command}` and open http://127.0.0.1:5000{page}"

    def refusal(self) -> str | None:
        """Once the run is closed: what to tell the user if MLflow refused any of it."""
        if not self.tracker.refusals:
            return None
        return (
            f"MLflow refused part of this run: {self.tracker.refusals[0]}. Nothing is lost; "
            f"once that is mended, run python -m hkdist.sync {self.folder}"
        )


def flatten(tree: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested settings as one mapping, with dots in its keys."""
    flat: dict[str, Any] = {}
    for key, value in tree.items():
        flat |= (
            flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
        )
    return flat


def read_record(folder: Path) -> dict[str, Any]:
    """What a run wrote about itself when it started."""
    if not (folder / RECORD).is_file():
        raise InputError(f"{folder} is not the folder of a run: it has no {RECORD}")
    with prefixed(str(folder / RECORD)), reporting_damage():
        record = dict(json.loads((folder / RECORD).read_text()))
        storage.check_version("run", record.get("format_version"))
    return record


def _write_json(path: Path, data: Any) -> None:
    storage.write_atomically(path, json.dumps(data, indent=2).encode())


def _versions() -> dict[str, str]:
    found = {"version.python": platform.python_version()}
    for package in ("hkdist", "numpy", "torch", "dgl", "ray", "mlflow", "hydra-core"):
        with suppress(PackageNotFoundError):
            found[f"version.{package}"] = version(package)
    return found


def _check_durable(uri: str, output: Path) -> None:
    """A Ray job runs in a copy of its working directory, which Ray deletes afterwards."""

    def is_temporary(path: Path) -> bool:
        return in_ray_job() and "runtime_resources" in path.parts

    if (database := database_path(uri)) and is_temporary(database):
        raise InputError(
            "this Ray job's MLflow store would vanish with its temporary folder; "
            "set tracking.uri to a server, or to a database on a disk that stays"
        )
    if is_temporary(output):
        _log.warning("Checkpoints will vanish with this job's folder; set output_dir to keep them.")


def _settings(config: RunConfig, uri: str) -> dict[str, Any]:
    settings: dict[str, Any] = asdict(config) | {"resume": None}
    settings["tracking"]["uri"] = uri
    return settings


def _shown(settings: dict[str, Any]) -> dict[str, Any]:
    """Without passwords, and without the sizes that a custom network does not have."""
    tracking = settings["tracking"] | {"uri": redacted(settings["tracking"]["uri"])}
    shown = settings | {"tracking": tracking}
    if settings.get("model", {}).get("target"):
        shown["model"] = {key: settings["model"][key] for key in ("name", "target", "arguments")}
    return shown


def _create(
    config: RunConfig, kind: str, name: str, inputs: str, defaults: Mapping[str, Any] | None = None
) -> Path:
    uri, output = resolve_uri(config.tracking.uri), Path(config.output_dir).expanduser().resolve()
    _check_durable(uri, output)
    folder = output / f"{kind}-{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(3)}"
    try:
        folder.mkdir(parents=True)
    except OSError as error:
        raise InputError(f"output_dir: cannot create {folder}: {error.strerror}") from None
    try:
        run_id, experiment_id = start_run(
            uri, config.tracking.experiment, config.tracking.run_name or name, config.tracking.group
        )
    except InputError:
        folder.rmdir()
        raise
    settings = _settings(config, uri)
    record = {"format_version": storage.FORMAT_VERSIONS["run"], "kind": kind}
    record |= {"run_id": run_id, "experiment_id": experiment_id, "defaults": defaults or {}}
    _write_json(
        folder / RECORD, record | {"inputs": inputs, "config": settings, "first_config": settings}
    )
    return folder


def _describe(run: Run, record: dict[str, Any], tags: Mapping[str, Any]) -> None:
    _write_json(run.folder / "config.json", _shown(record["config"]))
    first = flatten(_shown(record["first_config"]))  # MLflow refuses changed parameters
    run.tracker.params(record.get("defaults", {}) | first)
    tags = {**record["config"]["tracking"]["tags"], **tags, **git_tags()}
    run.tracker.tags({"kind": record["kind"], "folder": run.folder, **tags, **_versions()})
    run.tracker.files("config.json", *keep_sources(run.folder, flatten(record["config"])))
    run.tracker.status("RUNNING")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keeps other processes out of a run's folder, or fails if one is in it."""
    try:
        lock = FileLock(folder / "lock").acquire(timeout=0)
    except Timeout:
        raise InputError(f"{folder} is in use by another process") from None
    with lock:
        yield


@contextmanager
def open_run(
    config: RunConfig,
    kind: str,
    name: str,
    tags: Mapping[str, Any],
    inputs: str,
    defaults: Mapping[str, Any] | None = None,
) -> Iterator[Run]:
    """`inputs` fingerprints the data and the model, which a resumed run must find unchanged.

    `defaults` are logged as parameters, where the config does not set them.
    """
    folder = (
        Path(config.resume).expanduser().resolve()
        if config.resume
        else _create(config, kind, name, inputs, defaults)
    )
    record = read_record(folder)
    if record["inputs"] != inputs:
        raise InputError(f"cannot resume {folder}: its instances or its model have changed")
    with locked(folder):
        uri = resolve_uri(config.tracking.uri)
        record["config"] = _settings(config, uri)
        _write_json(folder / RECORD, record)
        run_id = record["run_id"]
        experiment_id = record.get("experiment_id") or experiment_of(uri, run_id)
        run = Run(folder, run_id, Tracker(uri, run_id, folder), uri, experiment_id)
        _log.info("Run folder: %s", folder)
        status, patience = "FAILED", 0.0
        try:
            _describe(run, record, tags)
            yield run
            status, patience = "FINISHED", config.tracking.wait_seconds
        except KeyboardInterrupt:
            status = "KILLED"
            _log.warning("Interrupted. To go on: python -m hkdist.%s resume=%s", kind, folder)
            raise
        finally:
            with suppress(RunError):  # a full disk must not hide the first error
                run.tracker.status(status)
            if not run.tracker.close(patience):
                _log.warning("MLflow lacks results. To send them: python -m hkdist.sync %s", folder)
