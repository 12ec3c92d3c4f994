"""`hkdist.load_model`."""

import logging
import os
from pathlib import Path
from typing import Any

from hkdist.errors import InputError
from hkdist.learning.model import Model
from hkdist.user_code import UserCode

_log = logging.getLogger(__name__)
_PRETRAINED = {
    "pretrained": "multipliers.npz",
    "pretrained-policy": "policy.npz",
    "pretrained-ascent": "ascent.npz",
    "pretrained-windows": "windows.npz",
}


def load_model(
    source: str | os.PathLike[str], tracking_uri: str | None = None, *, model_class: Any = None
) -> Model:
    """Loads a model, ready for `hkdist.solve`. Only arrays and JSON are read from the source.

    Args:
        source: "pretrained", "pretrained-ascent", "pretrained-policy", "pretrained-windows", a
            file, a run's folder, or an MLflow model URI.
        tracking_uri: defaults to MLFLOW_TRACKING_URI, and then to mlflow.db in the current folder.
        model_class: the class of a custom network, or its dotted name. A model file never causes
            an import, so it cannot supply this itself.
    """
    model = read_model(source, tracking_uri)
    architecture = model.architecture
    if not architecture.target:
        if model_class is not None:
            raise InputError(f"{source} is a model={architecture.name}, and takes no model_class")
        return runnable(model)
    if model_class is None:
        raise InputError(
            f"{source} holds the weights of a custom network, trained as {architecture.target!r}; "
            "name the class with model_class (for hkdist solve, --model-class)"
        )
    code = UserCode.of(model_class, "model_class")
    model = runnable(model, code)
    model.warm_up()  # a class that does not fit is refused now
    warn_if_changed(model, code)
    return model


def warn_if_changed(model: Model, code: UserCode | None) -> None:
    """Weights may still fit a class that now does something else with them."""
    then, now = model.source_digest, code and code.source_digest
    if then and now and then != now:
        _log.warning(
            "warning: the code of %s has changed since this model was trained, so it may give "
            "other multipliers. A run of hkdist.train keeps the old code in source/",
            model.architecture.target,
        )


def runnable(model: Model, code: UserCode | None = None) -> Model:
    """The model with whatever runs it: the core needs nothing more, and PyTorch its class."""
    if model.is_native:
        return model
    from hkdist.learning.torch_model import TorchModel

    return TorchModel(
        model.architecture, model.weights, model.trained_on, code, source_digest=model.source_digest
    )


def read_model(source: str | os.PathLike[str], tracking_uri: str | None = None) -> Model:
    """The weights and the facts in any source that `load_model` takes."""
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
