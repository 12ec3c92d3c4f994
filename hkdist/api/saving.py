"""`hkdist.save_model`."""

import math
import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from hkdist.errors import InputError, RunError
from hkdist.formats.objects import as_instance, unstacked
from hkdist.learning.model import Model


def _register(model: Model, name: str, tracking_uri: str | None, saved: Path) -> None:
    """A version needs a run. It has no score, so it gets no alias."""
    from hkdist.tracking.client import TrackingConfig, resolve_uri
    from hkdist.tracking.tracker import Tracker, create_run

    uri, defaults = resolve_uri(tracking_uri), TrackingConfig()
    run_id = create_run(uri, defaults.experiment, f"save {name}")
    facts = {"step": 0, "score": math.nan, "native": model.is_native}
    with tempfile.TemporaryDirectory() as scratch:
        model.save(Path(scratch, "model.npz"))
        tracker = Tracker(uri, run_id, Path(scratch))
        tracker.tags({"kind": "save", "model": model.architecture.target})
        tracker.params({f"model.{key}": one for key, one in model.architecture.arguments.items()})
        tracker.model("model.npz", name, facts)
        tracker.status("FINISHED")
        if not tracker.close(defaults.wait_seconds) or tracker.refusals:
            reason = tracker.refusals[0] if tracker.refusals else tracker.last_error
            raise RunError(f"the model is saved as {saved}, but not registered: {reason}")


def save_model(
    network: Any,
    path: str | os.PathLike[str],
    *,
    arguments: Mapping[str, Any] | None = None,
    windows: bool | None = None,
    trained_on: Iterable[Any] = (),
    register: str | None = None,
    tracking_uri: str | None = None,
) -> Model:
    """Saves a network from your own training loop, and returns it as `load_model` would.

    Args:
        network: a PyTorch module in one of the forms that `model=custom` takes.
        path: the file to write, such as "mine.npz".
        arguments: the keywords with which its class builds it again.
        windows: whether its multipliers are those for time windows and precedences. By default,
            they are if the instances in `trained_on` have any.
        trained_on: instances or a stack, which evaluations then keep out of their main figures.
        register: a name in MLflow's registry. The model is then also models:/NAME/latest.
        tracking_uri: defaults to MLFLOW_TRACKING_URI, and then to mlflow.db in the current folder.
    """
    from hkdist.datasets import fingerprints  # its generators would slow every command's start
    from hkdist.learning.exporting import exported  # it loads PyTorch

    if register is not None and not re.fullmatch(r"[^/:@']+", str(register)):
        raise InputError(f"register must be a name without / : @ or ', not {register!r}")
    seen = unstacked(trained_on) or [as_instance(one) for one in trained_on]
    if windows is None:
        windows = any(one.is_scheduled for one in seen)
    sample = next((one for one in seen if one.is_scheduled == windows and not one.directed), None)
    model = exported(network, arguments or {}, windows, sample)
    model = replace(model, trained_on=frozenset(map(fingerprints.identity, seen)))
    file = Path(path).expanduser()
    model.save(file)
    if register is not None:
        _register(model, register, tracking_uri, file)
    return model
