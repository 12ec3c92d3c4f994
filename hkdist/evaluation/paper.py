"""The paper's experiments, as trainings and evaluations that are run once and then reused."""

import hashlib
import json
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from hkdist.distributed.pool import reusing_actors
from hkdist.errors import InputError
from hkdist.evaluation import summary
from hkdist.evaluation.plots import plot_scatter
from hkdist.evaluation.report import load_rows
from hkdist.evaluation.run import evaluate
from hkdist.reports.text_tables import as_markdown
from hkdist.runs.config import ARMS
from hkdist.runs.folder import MODEL, RECORD
from hkdist.storage import write_atomically
from hkdist.training.run import train

EXPERIMENTS = ("table1", "table2", "table3", "figure3", "sweep")
SETS = ("random100", "random200", "clustered100", "clustered200", "hard")
SUBGRAPHS = (1, 5, 10, 20, 50)
_ARMS = list(ARMS.values())
_ONLY_FOR = {"train": ("train.", "model"), "evaluate": ("evaluate.", "solver.time_limit")}


@dataclass
class Preset:
    """How long the paper's experiments run: overrides for each kind of run, and set sizes."""

    train: list[str]
    sweep: list[str]
    """On top of `train`."""
    evaluate: list[str]
    instances: int
    hard_instances: int


class Reproduction:
    """Runs the paper's experiments in one output folder, and reuses the runs that it has."""

    def __init__(
        self,
        preset: Preset,
        compose: Callable[[str, Sequence[str]], Any],
        overrides: Sequence[str],
        data: Path | None,
        optima: Path | None,
        out: Path,
    ) -> None:
        self._preset, self._compose, self._overrides = preset, compose, overrides
        self._data, self._optima, self._out = data, optima, out.resolve()
        self._cleanup, self._has_ray = ExitStack(), False
        for path in [*(data / name for name in SETS if data), *filter(None, [optima])]:
            if not path.exists():
                raise InputError(f"{path} does not exist")
        for kind in _ONLY_FOR:
            self._config(kind, [])

    def _config(self, kind: str, own: Sequence[str]) -> Any:
        foreign = _ONLY_FOR["train" if kind == "evaluate" else "evaluate"]
        return self._compose(
            kind, [*own, *(one for one in self._overrides if not one.startswith(foreign))]
        )

    def _finished(self, kind: str, label: str, config: Any) -> Path:
        """The folder of the run with these settings, which is started or resumed as needed."""
        settings = {
            key: value for key, value in asdict(config).items() if key not in ("ray", "tracking")
        }
        digest = hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()[:8]
        home = self._out / f"{label}-{digest}"
        if not (home / "finished").exists():
            config.output_dir, config.tracking.run_name = str(home), label
            config.resume = next((str(record.parent) for record in home.glob(f"*/{RECORD}")), None)
            if not self._has_ray:
                self._cleanup.enter_context(reusing_actors(config.ray, config.solver.threads))
                self._has_ray = True
            done = train(config) if kind == "train" else evaluate(config)
            write_atomically(home / "finished", done.folder.name.encode())
        return home / (home / "finished").read_text()

    def _model(self, name: str, subgraphs: int | None = None) -> Path:
        label = f"paper-{name}" + (f"-k{subgraphs}" if subgraphs else "")
        own = [f"experiment=paper_{name}", f"tracking.model_name={label}", *self._preset.train]
        own += [*self._preset.sweep, f"train.subgraphs={subgraphs}"] if subgraphs else []
        return self._finished("train", label, self._config("train", own)) / MODEL

    def _rows(
        self, protocol: str, name: str, model: Path, label: str, arms: str = "hk,gnn,reset"
    ) -> pd.DataFrame:
        count = self._preset.hard_instances if name == "hard" else self._preset.instances
        own = [
            f"protocol={protocol}",
            f"model_uri='{model}'",
            f"evaluate.arms=[{arms}]",
            *self._preset.evaluate,
        ]
        if self._data:
            own += [
                "data=files",
                f"data.path='{(self._data / name).resolve()}'",
                f"data.limit={count}",
            ]
        else:
            own += [f"data={name}", f"data.test={count}"]
        own += [f"evaluate.optima='{self._optima.resolve()}'"] if self._optima else []
        return load_rows(self._finished("evaluate", label, self._config("evaluate", own)))

    def _own_model_rows(self, protocol: str, name: str) -> pd.DataFrame:
        return self._rows(protocol, name, self._model(name), f"{protocol}-{name}")

    def _on_clustered200(self, models: dict[str, Path], label: str) -> pd.DataFrame:
        """Each model as an arm, beside the two arms of Table 1 that need none."""
        known = self._own_model_rows("table1", "clustered200")
        parts = [known[known["arm"] != ARMS["gnn"]]]
        for arm, model in models.items():
            rows = known[known["arm"] == ARMS["gnn"]]
            if model != self._model("clustered200"):
                rows = self._rows(
                    "table1", "clustered200", model, f"{label}-{arm.split()[-1]}", "gnn"
                )
            parts.append(rows.assign(arm=arm))
        return pd.concat(parts, ignore_index=True)

    def _experiment(self, name: str) -> str:
        if name in ("table1", "table2", "figure3"):
            protocol = "table2" if name == "table2" else "table1"
            rows = pd.concat(
                [self._own_model_rows(protocol, own) for own in SETS], ignore_index=True
            )
            if name == "figure3":
                plot_scatter(rows[rows["status"] != "failed"], _ARMS, self._out / "figure3.png")
                return f"Figure 3 is {self._out / 'figure3.png'}"
            return _tables(rows, _ARMS, None)
        if name == "table3":
            models = {
                f"trained on {own}": self._model(own)
                for own in ("clustered200", "clustered100", "random100", "random200", "all")
            }
        else:
            models = {f"k = {k}": self._model("clustered200", k) for k in SUBGRAPHS}
        arms = [ARMS["hk"], ARMS["reset"], *models]
        return _tables(self._on_clustered200(models, name), arms, ARMS["hk"])

    def run(self, names: Sequence[str], show: Callable[[str], Any]) -> None:
        """One Ray serves all runs; it starts with the first that has work left."""
        self._has_ray = False
        with self._cleanup:
            for name in names:
                text = self._experiment(name)
                write_atomically(self._out / f"{name}.md", f"{text}\n".encode())
                show(f"## {name}\n\n{text}")


def _tables(rows: pd.DataFrame, arms: Sequence[str], only_against: str | None) -> str:
    paired = [
        entry for entry in summary.paired(rows, arms) if only_against in (None, entry["against"])
    ]
    means = as_markdown(summary.MEANS_HEADER, summary.format_means(summary.means(rows, arms)), 2)
    return f"{means}\n\n{as_markdown(summary.PAIRED_HEADER, summary.format_paired(paired), 3)}"
