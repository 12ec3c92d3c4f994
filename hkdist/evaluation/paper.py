"""The paper's experiments, as trainings and evaluations that are run once and then reused."""

import hashlib
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from hkdist.datasets import fingerprints
from hkdist.datasets.splits import Dataset, check_plain
from hkdist.distributed.pool import sharing_ray
from hkdist.errors import InputError, RunError
from hkdist.evaluation import curves, summary
from hkdist.evaluation.optima import given_optima
from hkdist.evaluation.plots import plot_scatter
from hkdist.evaluation.report import load_rows
from hkdist.evaluation.run import Evaluated, evaluate, inputs_of, load_models
from hkdist.learning.loading import read_model
from hkdist.reports.text_tables import as_latex, as_markdown
from hkdist.runs.arms import ARMS, MOMENTUM
from hkdist.runs.folder import MODEL, RECORD
from hkdist.storage import write_atomically
from hkdist.training.run import train

EXPERIMENTS = ("table1", "table2", "table3", "figure3", "sweep")
TRIAL = "trial"
"""Not among the paper's experiments: two of its sets, with the curves of the trainings."""
TRIAL_SETS = ("random100", "clustered200")
SETS = ("random100", "random200", "clustered100", "clustered200", "hard")
SUBGRAPHS = (1, 5, 10, 20, 50)
_TRAINED_ON = ("clustered200", "clustered100", "random100", "random200", "all")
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
    networks: dict[str, list[str]] = field(default_factory=dict)
    """The networks to compare, each with the overrides that train it, on top of `train`."""
    evaluate_100: list[str] = field(default_factory=list)
    """On top of `evaluate`, for the sets of 100 cities."""

    def __post_init__(self) -> None:
        self.networks = self.networks or {"gnn": []}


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
        self._folders: dict[str, Path] = {}
        self._refusal: str | None = None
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
        """The folder of the run with these settings and inputs. It is run or resumed as needed."""
        home = self._out / f"{label}-{_digest(kind, config)}"
        if not (home / "finished").exists():
            config.output_dir, config.tracking.run_name = str(home), label
            config.resume = next((str(record.parent) for record in home.glob(f"*/{RECORD}")), None)
            done = train(config) if kind == "train" else evaluate(config)
            self._refusal = self._refusal or done.refusal
            if isinstance(done, Evaluated) and done.metrics["failed_rows"]:
                return done.folder  # the next call tries those again
            write_atomically(home / "finished", done.folder.name.encode())
        return home / (home / "finished").read_text()

    def _model(self, network: str, name: str, subgraphs: int | None = None) -> str:
        label = f"paper-{name}" if network == "gnn" else f"paper-{network}-{name}"
        label += f"-k{subgraphs}" if subgraphs else ""
        if label not in self._folders:
            own = ["experiment=paper", f"data={name}", f"tracking.model_name={label}"]
            own += [*self._preset.train, *self._preset.networks[network]]
            own += [*self._preset.sweep, f"train.subgraphs={subgraphs}"] if subgraphs else []
            self._folders[label] = self._finished("train", label, self._config("train", own))
        return str(self._folders[label] / MODEL)

    def _rows(self, protocol: str, name: str, arms: dict[str, Any], label: str) -> pd.DataFrame:
        count = self._preset.hard_instances if name == "hard" else self._preset.instances
        own = [f"protocol={protocol}", *self._preset.evaluate]
        own += self._preset.evaluate_100 if name.endswith("100") else []
        if self._data:
            own += ["data=files", f"data.path='{(self._data / name).resolve()}'"]
            own += [f"data.limit={count}"]
        else:
            own += [f"data={name}", f"data.test={count}"]
        own += [f"evaluate.optima='{self._optima.resolve()}'"] if self._optima else []
        config = self._config("evaluate", own)
        config.evaluate.arms = arms
        rows = load_rows(self._finished("evaluate", label, config))
        return rows[~rows["seen_in_training"]]

    def _own_model_rows(self, protocol: str, name: str) -> pd.DataFrame:
        models = {network: self._model(network, name) for network in self._preset.networks}
        arms = {"hk": None, **models, "reset": None, "momentum": MOMENTUM}
        return self._rows(protocol, name, arms, f"{protocol}-{name}")

    def _main_table(self, protocol: str, sets: Sequence[str]) -> tuple[pd.DataFrame, list[str]]:
        rows = pd.concat([self._own_model_rows(protocol, own) for own in sets], ignore_index=True)
        arms = ("hk", *self._preset.networks, "reset", "momentum")
        return rows, [ARMS.get(arm, arm) for arm in arms]

    def _on_clustered200(self, experiment: str, arms: dict[str, dict[str, Any]]) -> str:
        """The arms by their labels, beside the arms of Table 1 that need no model."""
        known = self._own_model_rows("table1", "clustered200")
        controls = [ARMS["hk"], ARMS["reset"], "momentum"]
        names = {re.sub(r"\W+", "-", label): label for label in arms}
        named = {name: arms[label] for name, label in names.items()}
        rows = self._rows("table1", "clustered200", named, experiment)
        parts = [known[known["arm"].isin(controls)], rows.assign(arm=rows["arm"].map(names))]
        return _tables(
            pd.concat(parts, ignore_index=True),
            [*controls, *arms],
            ARMS["hk"],
            self._out / experiment,
        )

    def _trial(self) -> str:
        trainings = {
            (name, network): Path(self._model(network, name)).parent
            for name in TRIAL_SETS
            for network in self._preset.networks
        }
        curves.write_curves(trainings, self._out / "curves.png")
        parts = [as_markdown(curves.HEADER, curves.format_trainings(trainings), 3)]
        parts.append(f"The validation curves are in {self._out / 'curves.png'}")
        rows, arms = self._main_table("table1", TRIAL_SETS)
        return "\n\n".join([*parts, _tables(rows, arms, None, self._out / TRIAL)])

    def _experiment(self, name: str) -> str:
        if name == TRIAL:
            return self._trial()
        if name in ("table1", "table2"):
            return _tables(*self._main_table(name, SETS), None, self._out / name)
        if name == "figure3":
            rows, labels = self._main_table("table1", SETS)
            labels.remove("momentum")  # the paper's figure is about the models
            plot_scatter(
                rows[rows["status"] != "failed"], labels, self._out / "figure3.png", pdf=True
            )
            return f"Figure 3 is {self._out / 'figure3.png'}"
        arms: dict[str, dict[str, Any]] = {}
        for network in self._preset.networks:
            if name == "table3":
                for own in _TRAINED_ON:
                    arms[f"{network}, trained on {own}"] = {"model": self._model(network, own)}
                continue
            for k in SUBGRAPHS:  # the paper's k is both the subgraphs and the levels asked
                model = self._model(network, "clustered200", k)
                arms[f"{network}, k = {k}"] = {"model": model, "solver": {"model_levels": k}}
        return self._on_clustered200(name, arms)

    def run(self, names: Sequence[str], show: Callable[[str], Any]) -> None:
        """One Ray serves all runs; it starts with the first that has work left."""
        self._folders, self._refusal = {}, None
        with sharing_ray():
            for name in names:
                text = self._experiment(name)
                write_atomically(self._out / f"{name}.md", f"{text}\n".encode())
                show(f"## {name}\n\n{text}")
        if self._refusal:
            raise RunError(self._refusal)


def _digest(kind: str, config: Any) -> str:
    """Of all that a run's results depend on: its settings, and the files that they name."""
    facts = {key: value for key, value in asdict(config).items() if key not in ("ray", "tracking")}
    dataset = Dataset(config.data, check_plain)
    if kind == "train":
        sources = [*dataset.split("train"), *dataset.split("validation")]
        facts["inputs"] = fingerprints.of_sources(sources)
        if config.train.start_from:
            facts["start"] = read_model(config.train.start_from, config.tracking.uri).fingerprint()
    else:
        sources = list(dataset.split(config.evaluate.split))
        facts["inputs"] = inputs_of(config, sources, load_models(config))
        if config.evaluate.optima:
            facts["optima"] = repr(given_optima(Path(config.evaluate.optima), sources))
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:8]


def _tables(rows: pd.DataFrame, arms: Sequence[str], only_against: str | None, stem: Path) -> str:
    """As Markdown. They are also written to `stem`.tex."""
    paired = [
        entry for entry in summary.paired(rows, arms) if only_against in (None, entry["against"])
    ]
    tables = [
        (summary.MEANS_HEADER, summary.format_means(summary.means(rows, arms)), 2),
        (summary.PAIRED_HEADER, summary.format_paired(paired), 3),
    ]
    write_atomically(stem.with_suffix(".tex"), "\n".join(as_latex(*one) for one in tables).encode())
    return "\n\n".join(as_markdown(*one) for one in tables)
