"""An instance generator of the user's own (`data=custom`)."""

import inspect
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.formats.objects import as_instance
from hkdist.instances.fingerprint import fingerprint
from hkdist.instances.instance import Instance
from hkdist.user_code import UserCode, describe


@dataclass(frozen=True)
class CustomGenerator:
    """A function `make(random, **arguments)`, or a class whose objects are called with `random`."""

    target: str
    code: UserCode
    arguments: dict[str, Any] = field(compare=False)

    @classmethod
    def of(cls, target: str, arguments: dict[str, Any]) -> "CustomGenerator":
        """Imports the generator, and checks that its instances follow from `random` alone."""
        generator = cls(target, UserCode.of(target, "data._target_"), arguments)
        first, again, *others = (
            fingerprint(generator(np.random.default_rng(seed))) for seed in (0, 0, 1, 2, 3)
        )
        if first != again or others == [first] * len(others):
            raise InputError(
                f"{target} must draw all its randomness from the generator that it is given, "
                "or its splits could overlap and its runs could not be repeated"
            )
        return generator

    def __call__(self, random: np.random.Generator) -> Instance:
        """One instance."""
        make = self.code.load()
        try:
            if inspect.isclass(make):
                built: Any = make(**self.arguments)
                return as_instance(built(random))
            return as_instance(make(random, **self.arguments))
        except Exception as error:  # the user's code may raise anything
            raise InputError(f"{self.target} made no instance: {describe(error)}") from error
