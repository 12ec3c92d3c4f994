"""Starts a private Ray, or joins a cluster."""

import logging
import os
import secrets
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

import _hkdist_core

from hkdist.distributed.cleanup import cleaned_up_afterwards
from hkdist.errors import InputError, RunError
from hkdist.settings import check_number, local_cores

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_TOKEN = secrets.token_hex(32)  # one for the process, since Ray caches the first that it reads


@dataclass(kw_only=True)
class RayConfig:
    """The `ray` keys: where the actors run, and how many there are."""

    address: str | None = None
    """None starts a private Ray, unless this process is a Ray job."""
    workers: int | None = None
    """None takes every CPU, those of nodes that join later too."""
    retries: int = 2
    ship_code: bool = True
    in_process: bool = False
    """Runs every task in this process, without Ray."""

    def __post_init__(self) -> None:
        if self.in_process and (self.address or self.workers not in (None, 1)):
            raise InputError("ray=debug runs in one process: leave out ray.address and ray.workers")
        if self.workers is not None:
            check_number("ray.workers", self.workers, 1, 100_000, whole=True)
        check_number("ray.retries", self.retries, 0, 100, whole=True)


def in_ray_job() -> bool:
    """Whether `ray job submit` started this process."""
    return "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ


def private_environment(home: Path) -> dict[str, str]:
    """Keeps a Ray that we start on loopback, and away from cloud metadata and usage reports."""
    # Ray probes for a cloud provider unless the home folder holds this file.
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    token = home / ".ray" / "auth_token"
    token.parent.mkdir(mode=0o700, exist_ok=True)
    token.touch(mode=0o600)
    token.write_text(_TOKEN)
    return {
        "RAY_AUTH_MODE": "token",
        "HOME": str(home),
        "PYTHONUSERBASE": os.environ.get("PYTHONUSERBASE", str(Path.home() / ".local")),
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9/",
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        # At Ray's own 15, a worker gets 3% of a core that any other program wants.
        "RAY_worker_niceness": os.environ.get("RAY_worker_niceness", "0"),  # noqa: SIM112
    }


def _start_private(scratch: Path, cpus: int) -> None:
    with patch.dict(os.environ, private_environment(scratch) | _ONE_THREAD):
        import ray
        from ray._private import ray_constants

        ray_constants.ENABLE_RAY_CLUSTER = False  # in case Ray was imported before
        ray.init(
            address="local",
            num_cpus=cpus,
            num_gpus=0,
            include_dashboard=False,
            object_store_memory=2**30,
            logging_level=logging.ERROR,
            log_to_driver=False,
            _temp_dir=str(scratch),
            # Weights and gradients travel faster with their call than through the object store.
            _system_config={"max_direct_call_object_size": 2**21},
        )
        settings = {key: value for key, value in os.environ.items() if key == "RAY_AUTH_MODE"}
    os.environ.update(settings)


def _stage_code(scratch: Path) -> list[str]:
    """This package and its compiled core as two folders, which is what Ray can send."""
    package = shutil.copytree(
        Path(__file__).parents[1], scratch / "hkdist", ignore=shutil.ignore_patterns("__pycache__")
    )
    core, library = scratch / "_hkdist_core", Path(_hkdist_core.__file__)
    core.mkdir()
    shutil.copy(library, core / f"__init__.{library.name.partition('.')[2]}")
    return [str(package), str(core)]


def _join(address: str, scratch: Path, ship_code: bool) -> None:
    import ray

    runtime_env: dict[str, Any] = {"py_modules": _stage_code(scratch)} if ship_code else {}
    try:
        ray.init(address=address, runtime_env=runtime_env, logging_level=logging.ERROR)
    except Exception as error:  # Ray raises many kinds, some of them plain Exception
        raise RunError(f"cannot join the Ray cluster at {address}: {error}") from None


@contextmanager
def ray_session(config: RayConfig, cpus_per_worker: int = 1) -> Iterator[None]:
    """A Ray that the program has started itself is used as it is, and left running."""
    if "ray" in sys.modules and sys.modules["ray"].is_initialized():
        yield
        return
    with ExitStack() as stack:
        # Ray puts sockets in here, whose paths must be short.
        parent = None if len(tempfile.gettempdir()) < 20 else "/tmp"
        scratch = Path(tempfile.mkdtemp(prefix="hk-", dir=parent))
        watch_children = stack.enter_context(cleaned_up_afterwards(scratch))
        stack.callback(lambda: "ray" in sys.modules and sys.modules["ray"].shutdown())
        on_termination = signal.getsignal(signal.SIGTERM)
        if config.address or in_ray_job():
            _join(config.address or "auto", scratch, config.ship_code)
        else:
            _start_private(
                scratch,
                max((config.workers or 0) * cpus_per_worker or local_cores(), cpus_per_worker),
            )
            watch_children()
        if on_termination is not None and threading.current_thread() is threading.main_thread():
            signal.signal(
                signal.SIGTERM, on_termination
            )  # Ray has put in its own, which just exits
        yield
