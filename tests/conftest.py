import os
import signal
import socket
import sys

import pytest

# Tests must never reach a user's own cluster or MLflow server.
for variable in ("RAY_ADDRESS", "MLFLOW_TRACKING_URI", "MLFLOW_REGISTRY_URI"):
    os.environ.pop(variable, None)
os.environ.pop("RAY_worker_niceness", None)
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"
# Hundreds of processes start, and each would compile the package and the standard library anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# A shell's background jobs ignore Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption("--effort", type=int, default=1, help="multiplies the seeded instances")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"shared_ray", "store"} & set(item.fixturenames):
            item.add_marker("services")


@pytest.fixture(scope="session")
def effort(request):
    return request.config.getoption("--effort")


@pytest.fixture
def port():
    """A loopback port that refuses connections until the test starts a server on it."""
    # It stays bound, or the system could give it to one of Ray's processes in the meantime.
    with socket.socket() as holder:
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


@pytest.fixture(scope="session")
def shared_ray():
    """One private Ray for all the tests that run in this process."""
    from hkdist.distributed.pool import reusing_actors
    from hkdist.distributed.runtime import RayConfig

    with reusing_actors(RayConfig(workers=2)):
        yield


@pytest.fixture(scope="session")
def store(tmp_path_factory):
    """Overrides for one MLflow database, which takes seconds to create, and one output folder."""
    folder = tmp_path_factory.mktemp("store")
    return [f"tracking.uri=sqlite:///{folder}/mlflow.db", f"output_dir={folder}/runs"]


@pytest.fixture(scope="session")
def undisturbed(shared_ray, store):
    """The training that every disturbed one must equal."""
    from small_runs import SMALL_TRAINING, run_training

    return run_training(*SMALL_TRAINING, *store, "tracking.model_name=undisturbed")
