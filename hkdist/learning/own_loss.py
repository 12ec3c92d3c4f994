"""A loss that the user has named, in a form that can be sent to actors."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import torch

from hkdist.errors import InputError
from hkdist.learning.loss import Batch
from hkdist.user_code import UserCode


@dataclass(frozen=True)
class OwnLoss:
    """A function `loss(batch, multipliers, **arguments)`, with one value for each instance."""

    target: str
    code: UserCode
    arguments: dict[str, Any]

    @classmethod
    def of(cls, keys: Mapping[str, Any]) -> "OwnLoss":
        """From the `train.loss` keys. A function that cannot take them is refused now."""
        arguments = dict(keys)
        target = arguments.pop("_target_")
        code = UserCode.of(target, "train.loss._target_")
        try:
            inspect.signature(code.load()).bind("batch", "multipliers", **arguments)
        except (TypeError, ValueError) as error:
            call = ", ".join(["batch", "multipliers", *(f"{key}=..." for key in arguments)])
            raise InputError(f"train.loss: cannot call {target}({call}): {error}") from None
        return cls(target, code, arguments)

    def __call__(self, batch: Batch, multipliers: torch.Tensor) -> torch.Tensor:
        """The checked values of the user's function."""
        values = self.code.load()(batch, multipliers, **self.arguments)
        wanted = (len(batch.instances),)
        if not isinstance(values, torch.Tensor) or values.shape != wanted:
            is_tensor = isinstance(values, torch.Tensor)
            found = f"the shape {tuple(values.shape)}" if is_tensor else type(values).__name__
            raise InputError(
                f"{self.target} must return a tensor of shape {wanted}, "
                f"with one value for each instance, not {found}"
            )
        if not values.requires_grad:
            raise InputError(f"{self.target} does not depend on the multipliers through PyTorch")
        return values.double()
