"""What the benchmarks share."""

import argparse
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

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


def show(header: Sequence[str], rows: Sequence[Sequence[Any]], labels: int = 1) -> None:
    """Prints a Markdown table."""
    print(as_markdown(header, rows, labels), end="\n\n", flush=True)
