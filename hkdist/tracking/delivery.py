"""Sends a run's journal to MLflow. Every event can be sent twice without harm."""

import json
import logging
from itertools import islice
from pathlib import Path
from typing import Any

from hkdist.storage import Journal, write_atomically
from hkdist.tracking.client import failing_fast, import_mlflow
from hkdist.tracking.faults import brief, is_outage
from hkdist.tracking.model_registry import register_model

_log = logging.getLogger(__name__)
JOURNAL = "tracking.jsonl"
_MOST_METRICS, _MOST_PARAMS = 1000, 100  # in one request


class Delivery:
    """Reads a run's journal, and remembers how much of it MLflow has."""

    def __init__(self, client: Any, run_id: str, folder: Path) -> None:
        self._client, self._run_id, self._folder = client, run_id, folder
        self.journal = Journal(folder / JOURNAL)
        self._cursor = folder / "tracking.delivered"
        self.delivered = int(self._cursor.read_text()) if self._cursor.exists() else 0
        self.refusals: list[str] = []
        """Each different reason for which MLflow has refused an event."""
        self._refused = Journal(folder / "tracking.refused.jsonl")
        for _, event in self._refused.entries():  # the cause may have been mended since
            if event.get("status") != "RUNNING":
                self.journal.append(event)
        self._refused.path.write_bytes(b"")

    @property
    def done(self) -> bool:
        """Whether the whole journal has been sent."""
        return self.delivered >= self.journal.path.stat().st_size

    def send_some(self) -> None:
        """Sends the next event, or the next run of metrics. Only an outage raises an error."""
        batch = list(islice(self.journal.entries(self.delivered), 200))
        metrics = next(
            (i for i, (_, event) in enumerate(batch) if "metrics" not in event), len(batch)
        )
        if metrics:
            self._send_or_set_aside([event for _, event in batch[:metrics]])
        elif batch:
            self._send_or_set_aside([batch[0][1]])
        else:
            return
        offset = batch[max(metrics, 1) - 1][0]
        write_atomically(self._cursor, str(offset).encode())
        self.delivered = offset

    def _send_or_set_aside(self, events: list[dict[str, Any]], tries: int = 2) -> None:
        """An event that is refused twice is kept for `hkdist.sync`, and holds no other back."""
        try:
            with failing_fast():
                if "metrics" in events[0]:
                    self._send_metrics(events)
                else:
                    self._send(events[0])
            return
        except Exception as error:  # each kind of store raises its own
            if is_outage(error):
                raise
            reason = brief(error) or repr(error)
        if tries > 1:
            for event in events:
                self._send_or_set_aside([event], tries - 1)
            return
        self._refused.append(events[0])
        if reason not in self.refusals:
            self.refusals.append(reason)
            _log.warning("MLflow refuses the run's %s: %s", next(iter(events[0])), reason)

    def _send_metrics(self, events: list[dict[str, Any]]) -> None:
        metric = import_mlflow().entities.Metric
        points = [
            metric(key, value, event["time"], event["step"])
            for event in events
            for key, value in event["metrics"].items()
        ]
        for first in range(0, len(points), _MOST_METRICS):
            self._client.log_batch(self._run_id, metrics=points[first : first + _MOST_METRICS])

    def _send(self, event: dict[str, Any]) -> None:
        client, run_id, entities = self._client, self._run_id, import_mlflow().entities
        match event:
            case {"params": params}:
                pairs = [entities.Param(key, value) for key, value in params.items()]
                for first in range(0, len(pairs), _MOST_PARAMS):
                    client.log_batch(run_id, params=pairs[first : first + _MOST_PARAMS])
            case {"tags": tags}:
                client.log_batch(run_id, tags=[entities.RunTag(*tag) for tag in tags.items()])
            case {"file": file}:
                client.log_artifact(
                    run_id, str(self._folder / file), file.rpartition("/")[0] or None
                )
            case {"tables": tables}:  # this tag makes the UI show them as tables
                listing = [{"path": table, "type": "table"} for table in tables]
                client.set_tag(run_id, "mlflow.loggedArtifacts", json.dumps(listing))
            case {"model": file, "name": name, "facts": facts}:
                register_model(client, run_id, self._folder / file, name, facts)
            case {"status": "RUNNING"}:
                client.update_run(run_id, status="RUNNING")
            case {"status": status, "time": time}:
                client.set_terminated(run_id, status, time)
