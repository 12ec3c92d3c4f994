"""A trained model that has no twin in the core, and so runs in PyTorch."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from torch import nn

from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats
from hkdist.learning import networks
from hkdist.learning.forms import predicted
from hkdist.learning.model import Model
from hkdist.user_code import UserCode


@dataclass(frozen=True, eq=False, repr=False)
class TorchModel(Model):
    """Weights together with the code that runs them. It can be sent to actors."""

    code: UserCode | None = None

    @cached_property
    def network(self) -> nn.Module:
        """The PyTorch module, with the model's weights."""
        # Only a network from the user's own training loop has running statistics.
        has_statistics = any(name.endswith("running_mean") for name in self.weights)
        network = networks.build_network(self.architecture, 0, self.code, has_statistics)
        networks.restore(network, self)
        return network.eval()

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "network"}

    def warm_up(self) -> None:
        """Builds the network now, so that no solve is charged for loading its libraries."""
        _ = self.network

    def _multipliers(self, instance: Instance) -> Floats:
        return predicted(self.network, instance, self.architecture.kind.relaxation)
