"""Algorithm 1 with mini-batches: actors take the gradients of shards, and add them up."""

import logging
from collections.abc import Callable

from hkdist.datasets.splits import Dataset
from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool
from hkdist.errors import RunError
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.loading import runnable
from hkdist.learning.model import Model
from hkdist.learning.networks import Vector
from hkdist.learning.own_loss import OwnLoss
from hkdist.runs.config import TrainConfig
from hkdist.runs.folder import Run
from hkdist.training.crashes import CrashFilter
from hkdist.training.examples import Examples
from hkdist.training.objective import Objective
from hkdist.training.scoring import Scorer
from hkdist.user_code import UserCode

_log = logging.getLogger(__name__)


class BoundObjective(Objective):
    """Maximises the relaxation's bound at a network's multipliers, or minimises the user's loss."""

    def __init__(
        self,
        config: TrainConfig,
        dataset: Dataset,
        run: Run,
        pool: Pool,
        code: UserCode | None = None,
        own_loss: OwnLoss | None = None,
    ) -> None:
        self._own_loss = own_loss
        self._config, self._run, self._pool, self._code = config, run, pool, code
        # A model that looks at several trees is also used in one shot, so both count.
        self.score = "mean_gap_closed" if config.model.trees > 1 else "gap_closed"
        self._examples = Examples(config, dataset, run.folder / "subgraphs")
        self._crash_filter = CrashFilter(pool, run.tracker)
        relaxation = config.model.kind.relaxation
        self._scorer = Scorer(self._crash_filter, dataset.split("validation"), relaxation)
        self._generation: int | None = None

    def prepare(self, step: int, model: Callable[[], Model]) -> None:
        """Runs the rollouts that are due at `step`."""
        if self._generation == self._examples.generation_of(step):
            return
        self._generation = self._examples.generation_of(step)
        count = self._examples.prepare(self._pool, step, lambda: runnable(model(), self._code))
        wanted = self._examples.wanted
        self._run.tracker.metrics(
            {"train/subgraphs": count, "train/subgraphs_wanted": wanted}, step
        )
        if wanted:
            _log.info("step %d: the rollouts gave %d of %d subgraphs", step, count, wanted)
        if self._examples.failed:
            self._run.tracker.tags({"failed_rollouts": ", ".join(self._examples.failed)})

    def gradient(self, state: Checkpoint) -> tuple[Vector, dict[str, float]]:
        """The mean gradient of this step's batch, and its mean loss and bound."""
        config = self._config
        settings = (self._code, config.train.relative_loss, config.seed, self._own_loss)
        examples, summed = self._crash_filter.add_up(
            tasks.gradient,
            self._examples.batch(state.step),
            size=config.train.shard_size,
            arguments=lambda shard: (config.model, state.weights, shard, *settings),
            name=lambda example: example[0].name,
        )
        if not examples:
            raise RunError(f"every instance of step {state.step + 1} crashes its worker")
        gradient, curves = summed.means(len(examples))
        curves["subgraph_share"] = sum(node is not None for _, node in examples) / len(examples)
        return gradient, curves

    def validate(self, model: Model) -> dict[str, float]:
        """The share of the gap that the model closes on the validation split."""
        return self._scorer(runnable(model, self._code))

    def saved(self, step: int) -> None:
        """Deletes the subgraphs that no resumed run will need."""
        self._examples.discard_before(step)
