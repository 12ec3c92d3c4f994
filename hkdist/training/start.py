"""What a training starts from: its network with the first weights, and its optimiser."""

from dataclasses import dataclass
from typing import Any

from hkdist.errors import prefixed
from hkdist.learning import networks
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.loading import warn_if_changed
from hkdist.learning.model import Model
from hkdist.learning.own_loss import OwnLoss
from hkdist.learning.torch_optimiser import TorchOptimiser
from hkdist.runs.config import TrainConfig
from hkdist.user_code import UserCode


@dataclass(frozen=True)
class Start:
    """The driver's copy of the network, and what it takes to train it."""

    network: Any
    code: UserCode | None
    optimiser: TorchOptimiser | None
    """None for hkdist's own two."""
    trained_on: frozenset[str]
    loss: OwnLoss | None = None

    @classmethod
    def of(
        cls,
        config: TrainConfig,
        state: Checkpoint | None,
        earlier: Model | None = None,
        trained_on: frozenset[str] = frozenset(),
    ) -> "Start":
        """For a new run, a resumed `state`, or the fine-tuning of an `earlier` model."""
        target, train = config.model.target, config.train
        code = UserCode.of(target, "model._target_") if target else None
        network = networks.build_network(config.model, config.seed, code)
        if earlier := state.best if state else earlier:
            warn_if_changed(earlier, code)
            with prefixed("cannot resume" if state else "train.start_from"):
                networks.restore(network, earlier)
            trained_on |= earlier.trained_on
        optimiser = None
        if not train.has_own_optimiser:
            optimiser = TorchOptimiser(train.optimiser, train.optimiser_arguments, network)
        loss = OwnLoss.of(train.loss) if train.loss else None
        return cls(network, code, optimiser, trained_on, loss)
