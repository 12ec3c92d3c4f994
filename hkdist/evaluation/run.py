"""An evaluation run: every arm on every instance, a row each."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tqdm import tqdm

from hkdist.datasets import fingerprints
from hkdist.datasets.splits import Dataset, Source, loaded
from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool, open_pool
from hkdist.distributed.worker import Failure
from hkdist.errors import RunError
from hkdist.evaluation.optima import Optimum, find_optima, given_optima
from hkdist.evaluation.rows import ROWS, contradicts, result_row, stored_rows
from hkdist.learning.loading import load_model
from hkdist.runs.config import ARMS, EvaluateConfig
from hkdist.runs.folder import Run, open_run
from hkdist.solver.hooks import ZeroModel
from hkdist.solver.rollout import loosened
from hkdist.storage import FORMAT_VERSIONS, Journal

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Evaluated:
    """What an evaluation returns: where it is stored, its rows, and its printed summary."""

    folder: Path
    run_id: str
    rows: "pd.DataFrame"
    summary: str


class Evaluator:
    """Fills in the rows that an evaluation's folder lacks."""

    def __init__(
        self, config: EvaluateConfig, model: Any, optima: dict[str, Optimum], run: Run
    ) -> None:
        self._config, self._optima, self._run = config, optima, run
        self._models = {"hk": None, "gnn": model, "reset": ZeroModel()}
        self._journal = Journal(run.folder / ROWS)
        self._done = {(row["instance"], row["arm"]) for row in stored_rows(run.folder)}

    def missing_arms(self, source: Source) -> list[str]:
        """The arms that still have to run on an instance."""
        return [arm for arm in self._config.arms if (source.name, ARMS[arm]) not in self._done]

    def _tasks(self, sources: Sequence[Source]) -> Iterator[tuple[dict[str, Any], tuple[Any, ...]]]:
        config = self._config
        options = replace(config.solver, certificate=False)
        for source in sources:
            portable = source.portable()
            instance, optimum = loaded(portable), self._optima.get(source.name)
            upper_bound = None
            if optimum and config.evaluate.upper_bound == "plus2":
                upper_bound = loosened(optimum.length, instance.integral)
            elif optimum and config.evaluate.upper_bound == "optimum":
                # A table's float optimum may have been rounded down.
                upper_bound = optimum.length + (
                    0 if instance.integral else 1e-6 * abs(optimum.length)
                )
            for arm in self.missing_arms(source):
                facts = {
                    "format_version": FORMAT_VERSIONS["results"],
                    "set": source.group,
                    "instance": source.name,
                    "cities": instance.size,
                    "arm": ARMS[arm],
                    "upper_bound": upper_bound,
                    "optimum": optimum.length if optimum and optimum.proved else None,
                }
                yield facts, (portable, options, self._models[arm], upper_bound, config.seed)

    def run(self, pool: Pool, sources: Sequence[Source]) -> None:
        """Solves what is missing on the actors, and stores each row as it ends."""
        total = len(sources) * len(self._config.arms)
        sources = [source for source in sources if self.missing_arms(source)]
        if self._config.evaluate.upper_bound != "none":
            unknown = [source for source in sources if source.name not in self._optima]
            cache = self._run.folder.parent / "optima.jsonl"
            self._optima |= find_optima(
                pool, unknown, cache, self._config.evaluate.optimum_time_limit
            )
        outcomes = pool.stream(tasks.solve, self._tasks(sources))
        for facts, outcome in tqdm(
            outcomes, "evaluating", total, initial=len(self._done), disable=None
        ):
            failed = isinstance(outcome, Failure)
            self._journal.append(
                facts
                | ({"status": "failed", "error": outcome.reason} if failed else result_row(outcome))
            )


def evaluate(config: EvaluateConfig) -> Evaluated:
    """Runs or resumes an evaluation, and reports it in its folder and in MLflow."""
    sources = Dataset(config.data).split(config.evaluate.split)
    table = config.evaluate.optima
    optima = given_optima(Path(table).expanduser(), sources) if table else {}
    model = load_model(config.model_uri, config.tracking.uri) if config.model_uri else None
    inputs = fingerprints.of_sources(sources) + (model.fingerprint() if model else "")

    data = Path(config.data.path).resolve().name if config.data.path else config.data.name
    tags = {"data": data, "solver": config.solver.name, "model_uri": config.model_uri}
    name = f"eval {data} {config.solver.name} {config.evaluate.upper_bound}"
    with open_run(config, "evaluate", name, tags, inputs) as run:
        evaluator = Evaluator(config, model, optima, run)
        with open_pool(config.ray, config.solver.threads) as pool:
            evaluator.run(pool, sources)

        from hkdist.evaluation.report import write_report  # pandas and matplotlib load slowly

        report = write_report(run.folder, [ARMS[arm] for arm in config.arms])
        run.tracker.metrics(report.metrics)
        for step, metrics in enumerate(report.curves):
            run.tracker.metrics(metrics, step)
        run.tracker.files(*report.files, tables=report.tables)
        # Indented, it shows as aligned text; the UI sets Markdown tables without any spacing.
        run.tracker.tags({"mlflow.note.content": textwrap.indent(report.text, "    ")})
        wrong = [row["instance"] for row in stored_rows(run.folder) if contradicts(row)]
        if wrong:
            raise RunError(
                f"{len(wrong)} rows contradict the optimum that was given, "
                f"first for {wrong[0]}; see {run.folder}"
            )
    return Evaluated(run.folder, run.run_id, report.rows, f"{report.text}\n\n{run.how_to_view()}")
