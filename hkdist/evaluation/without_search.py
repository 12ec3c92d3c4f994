"""An evaluation of multipliers alone: the gap that they close, and the time that they take."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from tqdm import tqdm

from hkdist.datasets import fingerprints
from hkdist.datasets.splits import Dataset, Source
from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool, open_pool
from hkdist.distributed.worker import Failure
from hkdist.errors import InputError, RunError, prefixed
from hkdist.evaluation.failures import FirstTraceback
from hkdist.evaluation.rows import SEEN_PREFIX
from hkdist.evaluation.run import Evaluated, check_models, check_solvable, inputs_of, load_models
from hkdist.learning.model import Model
from hkdist.runs.arms import arm_and_training
from hkdist.runs.config import EvaluateConfig
from hkdist.runs.folder import ACTORS_OUTPUT, open_run
from hkdist.settings import check_choice
from hkdist.solver.hooks import POLICY
from hkdist.storage import FORMAT_VERSIONS, Journal, check_version

ROWS = "bounds.jsonl"
MEASURES = ("gap_closed", "inference_seconds", "bound")


def _judged_models(models: dict[str, Any]) -> dict[str, Model]:
    """The arms without a model have no multipliers to judge."""
    judged = {name: one for name, one in models.items() if isinstance(one, Model)}
    if not judged:
        raise InputError("an evaluation without a search needs a model: set model_uri")
    for name, model in judged.items():
        if model.role == POLICY:
            raise InputError(f"the arm {name} has a search policy, which only a search can judge")
    if len({model.architecture.kind.relaxation for model in judged.values()}) > 1:
        raise InputError("the models are for different bounds; evaluate them apart")
    return judged


def _key(row: dict[str, Any]) -> tuple[str, str, int]:
    return row["instance"], row["arm"], row.get("training", 0)


def _stored_rows(folder: Path) -> list[dict[str, Any]]:
    """Of a row that was measured again, only the last counts."""
    rows = {}
    for _, row in Journal(folder / ROWS).entries():
        with prefixed(str(folder / ROWS)):
            check_version("bounds", row.get("format_version"))
        rows[_key(row)] = row
    return [rows[key] for key in sorted(rows)]


def _measure(pool: Pool, sources: Sequence[Source], models: dict[str, Model], folder: Path) -> None:
    """Adds the rows that the folder lacks, or that failed."""
    done = {_key(row) for row in _stored_rows(folder) if not row.get("error")}
    places = list(map(arm_and_training, models))
    missing = [one for one in sources if any((one.name, *place) not in done for place in places)]
    trained_on = frozenset().union(*(model.trained_on for model in models.values()))

    def calls() -> Iterator[tuple[dict[str, Any], tuple[Any, ...]]]:
        for source in missing:
            instance = source.load()
            facts = {
                "format_version": FORMAT_VERSIONS["bounds"],
                "set": source.group,
                "instance": source.name,
                "cities": instance.size,
                "seen_in_training": fingerprints.identity(instance) in trained_on,
            }
            yield facts, (source.portable(), list(models.values()))

    journal, tracebacks = Journal(folder / ROWS), FirstTraceback()
    outcomes = pool.stream(tasks.bound_figures, calls())
    for facts, outcome in tqdm(outcomes, "measuring", len(missing), disable=None):
        if isinstance(outcome, Failure):
            tracebacks.show(outcome)
            outcome = [{"error": outcome.reason}] * len(models)
        for (arm, training), figures in zip(places, outcome, strict=True):
            journal.append(facts | {"arm": arm, "training": training} | figures)


def evaluate(config: EvaluateConfig) -> Evaluated:
    """Runs or resumes such an evaluation, and reports it in its folder and in MLflow."""
    sources = Dataset(config.data, check_solvable).split(config.evaluate.split)
    every_model = load_models(config)
    models = _judged_models(every_model)
    check_models(models, sources)
    arms = [arm.name for arm in config.described_arms() if arm.name in models]
    score = config.evaluate.score or f"{arms[0]}/gap_closed"
    check_choice("evaluate.score", score, [f"{arm}/{one}" for arm in arms for one in MEASURES])

    data = Path(config.data.path).resolve().name if config.data.path else config.data.label
    tags = {"data": data, "model_uri": config.model_uri}
    inputs = inputs_of(config, sources, every_model)
    with open_run(config, "evaluate", f"eval {data} bounds", tags, inputs) as run:
        with open_pool(config.ray, output=run.folder / ACTORS_OUTPUT) as pool:
            _measure(pool, sources, models, run.folder)
        rows = _stored_rows(run.folder)
        if all(row.get("error") for row in rows):
            raise RunError(
                f"every instance has failed. The first is {rows[0]['instance']}: "
                f"{rows[0]['error']}. To try again: python -m hkdist.evaluate resume={run.folder}"
            )

        from hkdist.evaluation.bounds_report import write_report  # pandas loads slowly

        only_unseen = config.evaluate.split == "test"
        report = write_report(run.folder, rows, arms, MEASURES, only_unseen)
        run.tracker.metrics(report.metrics, again=True)
        run.tracker.files(*report.files)
        run.tracker.tags({"mlflow.note.content": textwrap.indent(report.text, "    ")})
    scores = [
        value
        for key, value in report.metrics.items()
        if f"/{key}".endswith(f"/{score}") and not key.startswith(SEEN_PREFIX)
    ]
    return Evaluated(
        folder=run.folder,
        run_id=run.run_id,
        rows=report.rows,
        summary="\n\n".join(filter(None, [report.text, config.evaluate.note, run.how_to_view()])),
        score=fmean(scores) if scores else math.nan,
        metrics=report.metrics,
        refusal=run.refusal(),
    )
