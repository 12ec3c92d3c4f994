"""Clears away a private Ray when its driver is gone. Ray's agents outlive a killed driver."""

import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil


@contextmanager
def cleaned_up_afterwards(scratch: Path) -> Iterator[Callable[[], None]]:
    """Yields a function to call once the Ray in `scratch` is up."""
    # As a script, it need not import this package. In its own session, it misses Ctrl-C.
    command = [sys.executable, "-P", __file__, str(scratch)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, text=True, bufsize=1, start_new_session=True
    ) as helper:

        def watch_children() -> None:
            for child in psutil.Process().children():
                with suppress(psutil.Error):
                    if child.pid != helper.pid and any(
                        str(scratch) in word for word in child.cmdline()
                    ):
                        for process in (child, *child.children(recursive=True)):
                            print(process.pid, file=helper.stdin)

        try:
            yield watch_children
        finally:
            with suppress(BrokenPipeError):
                print(file=helper.stdin)  # a forked child may hold the pipe open


def _main(scratch: str) -> None:
    processes = []  # psutil remembers when each started, so a reused id is never killed
    while pid := sys.stdin.readline().strip():
        with suppress(psutil.Error):
            processes.append(psutil.Process(int(pid)))
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
    shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    _main(sys.argv[1])
