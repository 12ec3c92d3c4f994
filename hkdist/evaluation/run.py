"""An evaluation run: every arm on every instance, a row each."""

import logging
import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any

from tqdm import tqdm

from hkdist.api.cities import asked_route
from hkdist.api.scheduling import check_schedule
from hkdist.datasets import fingerprints
from hkdist.datasets.splits import Dataset, Source, Stored, check_plain, loaded
from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool, open_pool
from hkdist.distributed.worker import Failure
from hkdist.errors import InputError, RunError, prefixed
from hkdist.evaluation.failures import FirstTraceback
from hkdist.evaluation.multipliers import gaps_closed
from hkdist.evaluation.optima import Optimum, find_optima, given_optima
from hkdist.evaluation.rows import (
    COUNTS,
    MEASURES,
    ROWS,
    SEEN_PREFIX,
    contradicts,
    key_of,
    result_row,
    stored_rows,
)
from hkdist.instances.instance import Instance
from hkdist.learning.loading import load_model, read_model
from hkdist.learning.model import Model
from hkdist.runs.arms import ZERO, Arm
from hkdist.runs.config import EvaluateConfig
from hkdist.runs.folder import ACTORS_OUTPUT, Run, open_run
from hkdist.runs.idle_settings import warn_for_evaluation
from hkdist.settings import check_choice
from hkdist.solver.hooks import ASCENT, POLICY, WINDOWS, ZeroModel, check_relaxations
from hkdist.solver.rollout import loosened
from hkdist.storage import FORMAT_VERSIONS, Journal

if TYPE_CHECKING:
    import pandas as pd

    from hkdist.evaluation.report import Report

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Evaluated:
    """What an evaluation returns: where it is stored, its rows, and its printed summary."""

    folder: Path
    run_id: str
    rows: "pd.DataFrame"
    summary: str
    score: float = math.nan
    """The metric that `evaluate.score` names."""
    metrics: dict[str, float] = field(default_factory=dict)
    refusal: str | None = None
    """What MLflow refused to store, if anything."""


class Evaluator:
    """Fills in the rows that an evaluation's folder lacks, or that failed.

    `model` is that of the gnn arm, or a mapping from the arms' names to their models.
    """

    def __init__(
        self, config: EvaluateConfig, model: Any, optima: dict[str, Optimum], run: Run
    ) -> None:
        self._config, self._optima, self._run = config, optima, run
        stock = {"hk": None, "gnn": model, "reset": ZeroModel()}
        self._models = model if isinstance(model, dict) else stock
        self._arms = [arm for arm in config.described_arms() if arm.name in self._models]
        self._trained_on: set[str] = set()
        for own in self._models.values():
            self._trained_on |= getattr(own, "trained_on", set())
        self._journal = Journal(run.folder / ROWS)
        self._done = set()
        self._tracebacks = FirstTraceback()
        self._gaps_closed: dict[tuple[str, str], float] = {}
        for row in stored_rows(run.folder):
            self._check_optimum(row)
            if row["status"] != "failed":
                self._done.add(key_of(row))

    def _check_optimum(self, row: dict[str, Any]) -> None:
        given = self._optima.get(row["instance"])
        if given and row["optimum"] not in (None, given.length):
            raise InputError(
                f"cannot resume {self._run.folder}: the optimum of {row['instance']} has changed"
            )

    def _missing(self, source: Source) -> list[tuple[Arm, int, int]]:
        return [
            (arm, repeat, training)
            for repeat in range(len(self._config.seeds))
            for arm in self._arms
            for training in range(len(arm.trainings))
            if (source.name, arm.label, repeat, training) not in self._done
        ]

    def missing_arms(self, source: Source) -> list[str]:
        """The arms that still have to run on an instance."""
        return list(dict.fromkeys(arm.name for arm, *_ in self._missing(source)))

    def _upper_bound(self, optimum: Optimum | None, integral: bool) -> float | None:
        rule = self._config.evaluate.upper_bound
        if optimum is None or rule == "none":
            return None
        if rule == "plus2":
            return loosened(optimum.length, integral)
        # A table's float optimum may have been rounded down.
        return optimum.length + (0 if integral else 1e-6 * abs(optimum.length))

    def _tasks(self, sources: Sequence[Source]) -> Iterator[tuple[dict[str, Any], tuple[Any, ...]]]:
        for source in sources:
            portable = source.portable()
            instance, optimum = loaded(portable), self._optima.get(source.name)
            upper_bound = self._upper_bound(optimum, instance.integral)
            seen = bool(self._trained_on) and fingerprints.identity(instance) in self._trained_on
            for arm, repeat, training in self._missing(source):
                seed, model = self._config.seeds[repeat], list(arm.trainings)[training]
                facts = {
                    "format_version": FORMAT_VERSIONS["results"],
                    "set": source.group,
                    "instance": source.name,
                    "cities": instance.size,
                    "arm": arm.label,
                    "repeat": repeat,
                    "training": training,
                    "seed": seed,
                    "seen_in_training": seen,
                    "upper_bound": upper_bound,
                    "optimum": optimum.length if optimum and optimum.proved else None,
                }
                if (source.name, model) in self._gaps_closed:
                    facts["gap_closed"] = self._gaps_closed[source.name, model]
                options = replace(arm.solver, certificate=False)
                yield facts, (portable, options, self._models[model], upper_bound, seed)

    def run(self, pool: Pool, sources: Sequence[Source]) -> None:
        """Solves what is missing on the actors, and stores each row as it ends."""
        trainings = sum(len(arm.trainings) for arm in self._arms)
        total = len(sources) * trainings * len(self._config.seeds)
        sources = [source for source in sources if self._missing(source)]
        if self._config.evaluate.upper_bound != "none":
            unknown = [source for source in sources if source.name not in self._optima]
            cache = self._run.folder.parent / "optima.jsonl"
            self._optima |= find_optima(
                pool, unknown, cache, self._config.evaluate.optimum_time_limit
            )
        self._gaps_closed = gaps_closed(pool, sources, self._models)
        outcomes = pool.stream(tasks.solve, self._tasks(sources))
        for facts, outcome in tqdm(
            outcomes, "evaluating", total, initial=len(self._done), disable=None
        ):
            if isinstance(outcome, Failure):
                self._tracebacks.show(outcome)
                self._journal.append(facts | {"status": "failed", "error": outcome.reason})
            else:
                self._journal.append(facts | result_row(outcome))


def _load_trainings(arm: Arm, tracking_uri: str | None) -> dict[str, Model]:
    models = {
        name: load_model(str(source), tracking_uri, model_class=arm.model_class)
        for name, source in arm.trainings.items()
    }
    if len({one.fingerprint() for one in models.values()}) < len(models):
        raise InputError(
            f"the arm {arm.name} holds one model twice, which would narrow its intervals"
        )
    if any(one.architecture != models[arm.name].architecture for one in models.values()):
        _log.warning("warning: the models of the arm %s differ in their architecture", arm.name)
    return models


def load_models(config: EvaluateConfig) -> dict[str, Any]:
    """The model of each arm that will run, by the names in `Arm.trainings`."""
    models: dict[str, Any] = {}
    for arm in config.described_arms():
        if arm.model in (None, ZERO):
            models[arm.name] = ZeroModel() if arm.model else None
        else:
            models |= _load_trainings(arm, config.tracking.uri)
    roles = {one.role for one in models.values() if isinstance(one, Model)}
    has_no_use = roles and roles <= {ASCENT, POLICY, WINDOWS}
    if has_no_use and "reset" in models and config.arms[0] != "reset":
        _log.info("The reset control is left out: this kind of model resets no multipliers.")
        del models["reset"]
    return models


def check_solvable(instance: Instance) -> None:
    """Refuses an instance that an evaluation cannot solve as it is stated."""
    if not instance.is_scheduled:
        return check_plain(instance)
    with prefixed(instance.name):
        return check_schedule(instance, asked_route(instance))


def check_models(models: dict[str, Any], sources: Sequence[Source]) -> None:
    """Every model must suit every instance. The first speaks for a generated set."""
    firsts = {one.name if isinstance(one, Stored) else one.group: one for one in sources[::-1]}
    for source in firsts.values() if any(models.values()) else ():
        instance = source.load()
        for name, model in models.items():
            with prefixed(f"the arm {name}"):
                check_relaxations(model, instance)


def inputs_of(config: EvaluateConfig, sources: Sequence[Source], models: dict[str, Any]) -> str:
    """The fingerprint of the instances and the models."""
    loaded_models = [one for one in models.values() if isinstance(one, Model)]
    if config.model_uri and "gnn" not in models and not isinstance(config.evaluate.arms, dict):
        loaded_models = [read_model(config.model_uri, config.tracking.uri)]
    return fingerprints.of_sources(sources) + "".join(one.fingerprint() for one in loaded_models)


def _score_metric(config: EvaluateConfig, arms: list[Arm]) -> tuple[str, str]:
    """The arm and the measure that the job returns."""
    candidates = [arm for arm in arms[1:] if arm.model != ZERO] or arms
    default = f"{candidates[0].name}/primal_dual_integral"
    name, _, measure = (config.evaluate.score or default).partition("/")
    check_choice("the arm in evaluate.score", name, [arm.name for arm in arms])
    speedup = [f"speedup_over_{arms[0].name}"] if name != arms[0].name else []
    check_choice("the measure in evaluate.score", measure, ["solved", *MEASURES, *COUNTS, *speedup])
    return name, measure


def _publish(run: Run, report: "Report") -> None:
    run.tracker.metrics(report.metrics, again=True)
    for step, metrics in enumerate(report.curves):
        run.tracker.metrics(metrics, step, again=True)
    run.tracker.files(*report.files, tables=report.tables)
    # Indented, it shows as aligned text; the UI sets Markdown tables without any spacing.
    run.tracker.tags({"mlflow.note.content": textwrap.indent(report.text, "    ")})


def _check_rows(run: Run, rows: "pd.DataFrame") -> None:
    wrong = [row["instance"] for row in stored_rows(run.folder) if contradicts(row)]
    if wrong:
        raise RunError(
            f"{len(wrong)} rows contradict the optimum that was given, "
            f"first for {wrong[0]}; see {run.folder}"
        )
    failed = rows[rows["status"] == "failed"]
    if rows["instance"].isin(failed["instance"]).all():
        first = failed.iloc[0]
        raise RunError(
            f"every instance has a failed row, so there is nothing to report. The first is "
            f"{first['instance']} in the arm {first['arm']}: {first['error']}. "
            f"To try them again: python -m hkdist.evaluate resume={run.folder}"
        )


def evaluate(config: EvaluateConfig) -> Evaluated:
    """Runs or resumes an evaluation, and reports it in its folder and in MLflow."""
    sources = Dataset(config.data, check_solvable).split(config.evaluate.split)
    table = config.evaluate.optima
    optima = given_optima(Path(table).expanduser(), sources) if table else {}
    models = load_models(config)
    check_models(models, sources)
    arms = [arm for arm in config.described_arms() if arm.name in models]
    scored_arm, measure = _score_metric(config, arms)
    warn_for_evaluation(config, models)

    data = Path(config.data.path).resolve().name if config.data.path else config.data.label
    tags = {"data": data, "solver": config.solver.name, "model_uri": config.model_uri}
    name = f"eval {data} {config.solver.name} {config.evaluate.upper_bound}"
    with open_run(config, "evaluate", name, tags, inputs_of(config, sources, models)) as run:
        evaluator = Evaluator(config, models, optima, run)
        threads = max(arm.solver.threads for arm in arms)
        with open_pool(config.ray, threads, run.folder / ACTORS_OUTPUT) as pool:
            evaluator.run(pool, sources)

        from hkdist.evaluation.report import write_report  # pandas and matplotlib load slowly

        # Whoever asks for the training or validation split wants those instances counted.
        only_unseen = config.evaluate.split == "test"
        report = write_report(
            run.folder, [arm.label for arm in arms], only_unseen, config.evaluate.pdf
        )
        _publish(run, report)
        _check_rows(run, report.rows)
    scores = [
        value
        for key, value in report.metrics.items()
        if f"/{key}".endswith(f"/{scored_arm}/{measure}") and not key.startswith(SEEN_PREFIX)
    ]
    parts = [report.text, config.evaluate.note, run.how_to_view()]
    if config.evaluate.brief:
        parts = [run.how_to_view(), config.evaluate.note, report.brief]
    return Evaluated(
        folder=run.folder,
        run_id=run.run_id,
        rows=report.rows,
        summary="\n\n".join(filter(None, parts)),
        score=fmean(scores) if scores else math.nan,
        metrics=report.metrics,
        refusal=run.refusal(),
    )
