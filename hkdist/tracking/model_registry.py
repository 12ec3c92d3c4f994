"""Models into and out of the MLflow registry."""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from hkdist.errors import InputError
from hkdist.tracking.client import (
    brief,
    connect,
    database_path,
    import_mlflow,
    redacted,
    resolve_uri,
)

ALIAS = "best"


def _upload(client: Any, run_id: str, file: Path, folder: str) -> None:
    # MLflow warns, past any filter, that the model has no signature. Instances vary in shape.
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(record=True):
        import_mlflow().pyfunc.save_model(
            f"{scratch}/model",
            python_model=str(Path(__file__).with_name("pyfunc_model.py")),
            artifacts={"model": str(file)},
            pip_requirements=[f"{name}=={version(name)}" for name in ("hkdist", "mlflow", "numpy")],
        )
        client.log_artifacts(run_id, f"{scratch}/model", folder)


def register_model(client: Any, run_id: str, file: Path, name: str, tags: dict[str, str]) -> None:
    """Safe to repeat. The alias moves unless its holder scored higher on the same instances."""
    try:
        client.create_registered_model(name, description="Held-Karp multipliers for the TSP")
    except import_mlflow().MlflowException as error:
        if error.error_code != "RESOURCE_ALREADY_EXISTS":
            raise
    known = client.search_model_versions(f"name = '{name}' and run_id = '{run_id}'")
    own = next((one for one in known if one.tags.get("step") == tags["step"]), None)
    if own is None:
        folder = f"model-step{tags['step']}" if known else "model"  # a version's files never change
        _upload(client, run_id, file, folder)
        source = f"{client.get_run(run_id).info.artifact_uri}/{folder}"
        own = client.create_model_version(name, source, run_id, tags=tags)
    holder = client.get_registered_model(name).aliases.get(ALIAS)
    rival = client.get_model_version(name, holder).tags if holder else {}
    comparable = rival.get("validation_set") == tags["validation_set"]
    if not comparable or float(tags["score"]) >= float(rival["score"]):
        client.set_registered_model_alias(name, ALIAS, own.version)
    client.set_tag(run_id, "model_uri", f"models:/{name}/{own.version}")


def _locate(client: Any, model_uri: str) -> tuple[str, str]:
    """The run that holds the model, and the folder in it."""
    scheme, _, rest = model_uri.partition(":/")
    head, _, tail = rest.partition("/")
    if scheme == "runs":
        return head, tail or "model"
    if "@" in head:
        found = client.get_model_version_by_alias(*head.split("@", 1))
    elif tail in ("", "latest"):
        found = max(
            client.get_registered_model(head).latest_versions, key=lambda one: int(one.version)
        )
    else:
        found = client.get_model_version(head, tail)
    return found.run_id, found.source.rpartition("/")[2]


@contextmanager
def downloaded(model_uri: str, tracking_uri: str | None) -> Iterator[Path]:
    """Yields a temporary copy of a registered model's file."""
    uri = resolve_uri(tracking_uri)
    if (database := database_path(uri)) and not database.exists():
        raise InputError(f"cannot load {model_uri}: there is no MLflow store at {database}")
    with tempfile.TemporaryDirectory() as scratch:
        try:
            client = connect(uri)
            run_id, folder = _locate(client, model_uri)
            file = client.download_artifacts(run_id, f"{folder}/artifacts/model.npz", scratch)
        except Exception as error:  # each kind of store raises its own
            raise InputError(
                f"cannot load {model_uri} from {redacted(uri)}: {brief(error)}"
            ) from None
        yield Path(file)
