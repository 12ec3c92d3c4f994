"""One MLflow run. Work only ever writes to a local journal, which a thread delivers."""

import hashlib
import logging
import math
import re
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from hkdist.errors import InputError
from hkdist.tracking.client import (
    brief,
    connect,
    creation_lock,
    database_path,
    failing_fast,
    import_mlflow,
    patiently,
    redacted,
)
from hkdist.tracking.delivery import Delivery

_log = logging.getLogger(__name__)
_PAUSE_SECONDS = 2.0


def _now() -> int:
    return int(time.time() * 1000)


def _experiment_id(client: Any, uri: str, name: str) -> str:
    if client.get_experiment_by_name(name) is None:
        database = database_path(uri)
        artifacts = (database.parent / "mlruns").as_uri() if database else None
        try:
            # The tag tells the UI that these are trainings, not traces.
            client.create_experiment(
                name, artifacts, {"mlflow.experimentKind": "custom_model_development"}
            )
        except import_mlflow().MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS":  # another run was quicker
                raise
    return client.get_experiment_by_name(name).experiment_id


def _parent_id(client: Any, experiment_id: str, group: str) -> str:
    """The run that stands for a group. The first of the group makes it."""
    key = hashlib.sha256(group.encode()).hexdigest()[:16]  # a search cannot quote every name
    if found := client.search_runs([experiment_id], f"tags.group_key = '{key}'"):
        return found[-1].info.run_id
    tags = {"kind": "group", "group_key": key}
    run_id = client.create_run(experiment_id, tags=tags, run_name=group).info.run_id
    client.set_terminated(run_id)  # it does no work of its own, and may always gain children
    return run_id


def start_run(uri: str, experiment: str, name: str, group: str | None = None) -> tuple[str, str]:
    """The ids of a new run and its experiment. This is the one step that needs the store up."""

    def create() -> Any:
        client = connect(uri)
        experiment_id = _experiment_id(client, uri, experiment)
        tags = {"mlflow.parentRunId": _parent_id(client, experiment_id, group)} if group else {}
        return client.create_run(experiment_id, tags=tags, run_name=name).info

    try:
        with creation_lock(uri):
            info = patiently(create)
    except Exception as error:  # each kind of store raises its own
        raise InputError(
            f"cannot start a run in MLflow at {redacted(uri)}: {brief(error)}"
        ) from None
    return info.run_id, info.experiment_id


def create_run(uri: str, experiment: str, name: str) -> str:
    """The id of a new run."""
    return start_run(uri, experiment, name)[0]


def experiment_of(uri: str, run_id: str) -> str | None:
    """The id of a run's experiment, if the store can tell it now."""
    with suppress(Exception), failing_fast():  # it only serves a link
        return connect(uri).get_run(run_id).info.experiment_id
    return None


class Tracker:
    """Logs to one MLflow run without ever waiting for the store."""

    def __init__(self, uri: str, run_id: str, folder: Path) -> None:
        try:
            client = connect(uri)
        except Exception as error:  # each kind of store raises its own
            raise InputError(f"cannot use MLflow at {redacted(uri)}: {brief(error)}") from None
        self._delivery = Delivery(client, run_id, folder)
        self._journal = self._delivery.journal
        self._logged_up_to: dict[str, int] = {}
        for _, event in self._journal.entries():
            self._logged_up_to |= dict.fromkeys(event.get("metrics", ()), event.get("step", 0))
        self.last_error: str | None = None
        self._wake, self._closed = threading.Event(), False
        self._thread = threading.Thread(target=self._deliver, daemon=True)
        self._thread.start()

    @property
    def refusals(self) -> list[str]:
        """Why MLflow has refused some of what was logged, if it has."""
        return self._delivery.refusals

    @property
    def is_complete(self) -> bool:
        """Whether MLflow has all that was logged."""
        return self._delivery.done and not self.refusals

    def params(self, params: Mapping[str, Any]) -> None:
        """Logs the run's settings, which MLflow never lets change."""
        self._journal.append({"params": {key: str(value)[:5000] for key, value in params.items()}})

    def tags(self, tags: Mapping[str, Any]) -> None:
        """Sets tags on the run."""
        self._journal.append({"tags": {key: str(value)[:5000] for key, value in tags.items()}})

    def metrics(self, metrics: Mapping[str, float], step: int = 0, again: bool = False) -> None:
        """Steps that a resumed run repeats are logged `again` only if their values may be new."""
        named = {re.sub(r"[^\w/\-]", "_", key): value for key, value in metrics.items()}
        fresh = {
            key: float(value)
            for key, value in named.items()
            if math.isfinite(value) and (again or step > self._logged_up_to.get(key, -1))
        }
        if fresh:
            self._journal.append({"metrics": fresh, "step": step, "time": _now()})

    def files(self, *names: str, tables: tuple[str, ...] = ()) -> None:
        """Files in the run's folder. Tables are JSON with "columns" and "data"."""
        for name in (*names, *tables):
            self._journal.append({"file": name})
        if tables:
            self._journal.append({"tables": tables})

    def model(self, file: str, name: str, facts: Mapping[str, Any]) -> None:
        """Registers a model file of the run's folder under `name`."""
        texts = {key: str(value) for key, value in facts.items()}
        self._journal.append({"model": file, "name": name, "facts": texts})

    def status(self, status: str) -> None:
        """Sets the run's status, such as RUNNING or FINISHED."""
        self._journal.append({"status": status, "time": _now()})

    def close(self, wait_seconds: float) -> bool:
        """Waits while deliveries succeed, and `wait_seconds` more. True if nothing is left."""
        failing_since = None
        while not self._delivery.done:
            self._wake.set()
            failing_since = (failing_since or time.monotonic()) if self.last_error else None
            if failing_since and time.monotonic() >= failing_since + wait_seconds:
                break
            time.sleep(0.25 if self.last_error else 0.02)
        self._closed = True
        self._wake.set()
        self._thread.join(timeout=1)
        return self._delivery.done

    def _deliver(self) -> None:
        while not self._closed:
            try:
                while not self._delivery.done and not self._closed:
                    self._delivery.send_some()
                    self.last_error = None
            except Exception as error:  # whatever went wrong, the journal keeps the events
                if not self.last_error:
                    _log.warning(
                        "MLflow does not answer (%s); results are kept for later.", brief(error)
                    )
                self.last_error = brief(error) or repr(error)
            self._wake.wait(_PAUSE_SECONDS)
            self._wake.clear()
