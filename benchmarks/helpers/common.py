"""What the benchmarks share."""

import argparse
import os
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hkdist import Instance
from hkdist.datasets.splits import DataConfig, Dataset
from hkdist.reports.text_tables import as_markdown


def parser_for(description: str | None) -> argparse.ArgumentParser:
    """An argument parser whose help shows the defaults."""
    return argparse.ArgumentParser(
        description=description, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )


def instances_in(path: Path, limit: int | None = None) -> list[Instance]:
    """The instances in a folder; with a limit, the smallest ones."""
    return [
        source.load() for source in Dataset(DataConfig(path=str(path), limit=limit)).split("test")
    ]


def generated(name: str, count: int, split: str = "test", scale: float = 100) -> list[Instance]:
    """The first instances of a generated set, such as random100."""
    config = DataConfig(sets=[name], test=count, validation=count, scale=scale)
    return [source.load() for source in Dataset(config).split(split)]


def timed(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> tuple[float, Any]:
    """The seconds that a call takes, and its result."""
    began = time.perf_counter()
    result = function(*arguments, **keywords)
    return time.perf_counter() - began, result


class Finished(NamedTuple):
    """What a process printed into a pipe, how it ended, and what it used."""

    output: bytes
    status: int
    seconds: float
    peak_megabytes: float


def run_measured(command: Sequence[str], stdout: int, folder: str | None = None) -> Finished:
    """Runs a command to its end. `subprocess.run` would not tell its peak memory."""
    began = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=stdout) as process:
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - began
    return Finished(output, os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss / 1000)


def show(header: Sequence[str], rows: Sequence[Sequence[Any]], labels: int = 1) -> None:
    """Prints a Markdown table."""
    print(as_markdown(header, rows, labels), end="\n\n", flush=True)
