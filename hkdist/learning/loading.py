"""`hkdist.load_model`."""

import os
from pathlib import Path

from hkdist.errors import InputError
from hkdist.learning.model import Model

_PRETRAINED = {"pretrained": "multipliers.npz", "pretrained-policy": "policy.npz"}


def load_model(source: str | os.PathLike[str], tracking_uri: str | None = None) -> Model:
    """Loads "pretrained", "pretrained-policy", a file, a run's folder, or an MLflow model URI.

    Only arrays and JSON are read: no code in the source is ever run. `tracking_uri` defaults to
    MLFLOW_TRACKING_URI, and then to mlflow.db in the current folder.
    """
    name = os.fspath(source)
    if name in _PRETRAINED:
        return Model.load(Path(__file__).parents[1] / "pretrained" / _PRETRAINED[name])
    if name.startswith(("models:/", "runs:/")):
        return download_model(name, tracking_uri)
    path = Path(name).expanduser()
    for candidate in (path, path / "model.npz", path / "artifacts" / "model.npz"):
        if candidate.is_file():
            return Model.load(candidate)
    raise InputError(
        f"there is no model {name!r}: "
        "give pretrained, a model file, a run's folder or models:/NAME@best"
    )


def download_model(model_uri: str, tracking_uri: str | None) -> Model:
    """Loads a model from MLflow, by a URI that starts with models:/ or runs:/."""
    from hkdist.tracking.model_registry import downloaded

    with downloaded(model_uri, tracking_uri) as file:
        return Model.load(file)
