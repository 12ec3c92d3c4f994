"""Models into and out of the MLflow registry."""

import logging
import math
import os
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import _hkdist_core

from hkdist.errors import InputError
from hkdist.tracking.client import (
    brief,
    connect,
    database_path,
    failing_fast,
    import_mlflow,
    patiently,
    redacted,
    resolve_uri,
)

_log = logging.getLogger(__name__)
ALIAS = "best"
_STAGES = ("none", "staging", "production", "archived")


def _bundle_code(archive: Path) -> None:
    """No index has hkdist, so a model carries the code that serves it where none is installed."""
    package, core = Path(__file__).parents[1], Path(_hkdist_core.__file__)
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as bundle:
        bundle.write(core, core.name)
        for source in sorted(package.rglob("*.py")):
            bundle.write(source, source.relative_to(package.parent))


def _requirements(is_native: bool) -> list[str]:
    names = ["mlflow", "numpy"]
    if not is_native:
        names += ["torch", "cloudpickle", *(["dgl"] if find_spec("dgl") else [])]
    return [f"{name}=={version(name).partition('+')[0]}" for name in names]


def _upload(client: Any, run_id: str, file: Path, folder: str, is_native: bool) -> None:
    # MLflow warns, past any filter, that the model has no signature. Instances vary in shape.
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(record=True):
        _bundle_code(Path(scratch, "hkdist.zip"))
        import_mlflow().pyfunc.save_model(
            f"{scratch}/model",
            python_model=str(Path(__file__).with_name("pyfunc_model.py")),
            artifacts={"model": str(file), "code": f"{scratch}/hkdist.zip"},
            pip_requirements=_requirements(is_native),
        )
        client.log_artifacts(run_id, f"{scratch}/model", folder)


def alias_of(setting: str) -> str:
    """The alias of the best version among those trained with one setting."""
    return f"{ALIAS}-{setting}"


def _holder(client: Any, name: str, alias: str) -> Any:
    version = client.get_registered_model(name).aliases.get(alias)
    return client.get_model_version(name, version) if version else None


def _challenge(client: Any, name: str, alias: str, own: Any) -> None:
    rival = _holder(client, name, alias)
    if rival is None or _score(own.tags) >= _score(rival.tags):
        client.set_registered_model_alias(name, alias, own.version)


def _move_aliases(client: Any, name: str, own: Any) -> None:
    setting = own.tags.get("setting")
    if setting:
        _challenge(client, name, alias_of(setting), own)
    rival = _holder(client, name, ALIAS) or own
    if rival.tags.get("validation_set") != own.tags["validation_set"]:
        reason = "scored on other instances"
    elif rival.tags.get("setting", setting) != setting:  # older versions do not name theirs
        reason = "trained with other settings"
    else:
        _challenge(client, name, ALIAS, own)
        return
    _log.warning(
        "models:/%s@%s stays at version %s, which was %s than this "
        "version %s. Give such a model a tracking.model_name of its own.",
        *(name, ALIAS, rival.version, reason, own.version),
    )


def best_uri(uri: str, name: str, setting: str) -> str:
    """The address of a setting's best model: @best, unless another setting holds that."""
    with suppress(Exception), failing_fast():  # the longer address is always right
        if _holder(connect(uri), name, ALIAS).tags["setting"] == setting:
            return f"models:/{name}@{ALIAS}"
    return f"models:/{name}@{alias_of(setting)}"


def _score(tags: dict[str, str]) -> float:
    return -math.inf if tags["score"] == "nan" else float(tags["score"])


def register_model(client: Any, run_id: str, file: Path, name: str, tags: dict[str, str]) -> None:
    """Safe to repeat. An alias moves only to a score as high, of the same setting and instances."""
    try:
        client.create_registered_model(name, description="Held-Karp multipliers for the TSP")
    except import_mlflow().MlflowException as error:
        if error.error_code != "RESOURCE_ALREADY_EXISTS":
            raise
    known = client.search_model_versions(f"name = '{name}' and run_id = '{run_id}'")
    own = next((one for one in known if one.tags.get("step") == tags["step"]), None)
    if own is None:
        folder = f"model-step{tags['step']}" if known else "model"  # a version's files never change
        _upload(client, run_id, file, folder, tags.get("native") == "True")
        source = f"{client.get_run(run_id).info.artifact_uri}/{folder}"
        own = client.create_model_version(name, source, run_id, tags=tags)
    if "validation_set" in tags:  # a model that was never scored is not the best
        _move_aliases(client, name, own)
    client.set_tag(run_id, "model_uri", f"models:/{name}/{own.version}")


def _newest(client: Any, name: str, stage: str) -> Any:
    """The newest version in a stage, or of all for "latest". Like MLflow, it ignores case."""
    if stage.lower() not in ("latest", *_STAGES):
        raise InputError(
            f"{stage!r} is not a version, a stage or latest; for an alias, write {name}@{stage}"
        )
    versions = client.get_registered_model(name).latest_versions or []  # one for each stage
    fitting = [one for one in versions if stage.lower() in ("latest", one.current_stage.lower())]
    if not fitting:
        raise InputError(f"{name} has no {stage} version")
    return max(fitting, key=lambda one: int(one.version))


def _locate(client: Any, model_uri: str) -> str:
    """Where the model's folder is stored."""
    scheme, _, rest = model_uri.partition(":/")
    head, _, tail = rest.partition("/")
    if scheme == "runs":
        return f"{client.get_run(head).info.artifact_uri}/{tail or 'model'}"
    if "@" in head:
        found = client.get_model_version_by_alias(*head.split("@", 1))
    elif tail.isdigit():
        found = client.get_model_version(head, tail)
    else:
        found = _newest(client, head, tail or "latest")
    return client.get_model_version_download_uri(found.name, found.version)


@contextmanager
def downloaded(model_uri: str, tracking_uri: str | None) -> Iterator[Path]:
    """Yields a temporary copy of a registered model's file."""
    uri = resolve_uri(tracking_uri)
    is_registered = model_uri.startswith("models:/")
    store = os.environ.get("MLFLOW_REGISTRY_URI") or uri if is_registered else uri
    if (database := database_path(store)) and not database.exists():
        raise InputError(f"cannot load {model_uri}: there is no MLflow store at {database}")

    def download() -> str:
        # A registry apart from the tracking store needs no mlflow.db to be made here.
        absent = (own := database_path(uri)) and not own.exists()
        client = connect(store if absent else uri)
        return import_mlflow().artifacts.download_artifacts(
            f"{_locate(client, model_uri)}/artifacts/model.npz",
            dst_path=scratch,
            tracking_uri=client.tracking_uri,
        )

    with tempfile.TemporaryDirectory() as scratch:
        try:
            file = patiently(download)
        except Exception as error:  # each kind of store raises its own
            raise InputError(
                f"cannot load {model_uri} from {redacted(store)}: {brief(error)}"
            ) from None
        yield Path(file)
