"""What the benchmarks share."""

import argparse
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from hkdist import Instance
from hkdist.instances.datasets import DataConfig, Dataset
from hkdist.reports.tables import as_markdown


def parser_for(description: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        description=description, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )


def instances_in(path: Path, limit: int | None = None) -> list[Instance]:
    return [
        source.load() for source in Dataset(DataConfig(path=str(path), limit=limit)).split("test")
    ]


def generated(name: str, count: int, split: str = "test", scale: float = 100) -> list[Instance]:
    config = DataConfig(sets=[name], test=count, validation=count, scale=scale)
    return [source.load() for source in Dataset(config).split(split)]


def timed(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> tuple[float, Any]:
    began = time.perf_counter()
    result = function(*arguments, **keywords)
    return time.perf_counter() - began, result


def show(header: Sequence[str], rows: Sequence[Sequence[Any]], labels: int = 1) -> None:
    print(as_markdown(header, rows, labels), end="\n\n", flush=True)
