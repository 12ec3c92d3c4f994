import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from small_runs import SMALL_TRAINING, client_of

from hkdist.errors import InputError, RunError
from hkdist.sync import sync
from hkdist.tracking.client import failing_fast, import_mlflow
from hkdist.tracking.tracker import start_run
from hkdist.train import train


def test_a_refusal_is_reported_holds_nothing_back_and_can_be_made_good(shared_ray, store, tmp_path):
    (tmp_path / "blocked").write_text("a file, where MLflow wants a folder")
    client = client_of(store)
    client.create_experiment("refusing", (tmp_path / "blocked" / "artifacts").as_uri())
    trained = train(SMALL_TRAINING, store, "train.steps=4", "tracking.experiment=refusing")
    assert "MLflow refused" in trained.refusal and "models:/" not in trained.summary
    run = client.get_run(trained.run_id)
    assert run.info.status == "FINISHED" and "train/loss" in run.data.metrics
    with pytest.raises(RunError, match="refuses"):
        sync(trained.folder)

    (tmp_path / "blocked").unlink()
    sync(trained.folder)
    assert {one.path for one in client.list_artifacts(trained.run_id)} == {"config.json", "model"}


@pytest.mark.services
def test_a_busy_server_does_not_abort_a_start():
    statuses = [429, 503]
    reply = {
        "experiment": {"experiment_id": "7"},
        "run": {"info": {"run_id": "r", "experiment_id": "7"}},
    }

    class Busy(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.send_response(statuses.pop() if statuses else 200)
            self.end_headers()
            self.wfile.write(json.dumps(reply).encode())

        do_POST = do_GET

    with HTTPServer(("127.0.0.1", 0), Busy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        assert start_run(f"http://127.0.0.1:{server.server_port}", "hkdist", "run") == ("r", "7")
        server.shutdown()
    assert statuses == []


@pytest.mark.services
def test_the_users_own_calls_keep_their_retries():
    retries = import_mlflow().environment_variables.MLFLOW_HTTP_REQUEST_MAX_RETRIES
    with failing_fast():
        assert retries.get() == 0
    assert retries.get() == retries.default > 0


@pytest.mark.services
def test_a_server_that_refuses_its_host_name_is_explained():
    import_mlflow()
    from mlflow.server.security_utils import INVALID_HOST_MSG

    class Refusing(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(403)
            self.end_headers()
            self.wfile.write(INVALID_HOST_MSG.encode())

    with HTTPServer(("127.0.0.1", 0), Refusing) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with pytest.raises(InputError, match="mlflow server --allowed-hosts"):
            start_run(f"http://127.0.0.1:{server.server_port}", "hkdist", "run")
        server.shutdown()
