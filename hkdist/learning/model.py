"""A trained model and its file. Our own networks run in the core, without PyTorch or DGL."""

import hashlib
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import _hkdist_core as core
import numpy as np
from numpy.typing import NDArray

from hkdist import storage
from hkdist.errors import InputError
from hkdist.formats.objects import as_instance
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats
from hkdist.learning.positions import positions
from hkdist.settings import check_choice, check_number
from hkdist.solver.bound import check_symmetric, in_core
from hkdist.solver.recorded_root import RecordedRoot

Weights = dict[str, NDArray[np.float32]]
NATIVE = ("hierarchical", "egat", "policy", "ascent")
"""The networks that the core runs. The others need PyTorch."""
DENSE = ("egat", "paper", "custom")
"""The networks that read the whole cost matrix, which limits the size of an instance."""


@dataclass(kw_only=True)
class Architecture:
    """The `model` keys: which network to build, and its size."""

    name: str = "hierarchical"
    width: int = 32
    layers: int = 6
    trees: int = 10
    """How many 1-trees the network looks at, the one at multipliers zero included."""
    # Not in the repr, which the fingerprints in stored runs were taken from.
    target: str | None = field(default=None, repr=False)
    """The class of a custom network. In a model file it is only a note, and is never imported."""
    arguments: dict[str, Any] = field(default_factory=dict, repr=False)
    """For the constructor of a custom network."""

    def __post_init__(self) -> None:
        check_choice("model.name", self.name, (*NATIVE, "paper", "custom"))
        if self.name == "custom" and not self.target:
            raise InputError("model=custom needs model._target_, a class such as mine.Net")
        if self.name != "custom" and (self.target or self.arguments):
            raise InputError("model._target_ needs model=custom")
        check_number("model.width", self.width, 1, 4096, whole=True)
        check_number("model.layers", self.layers, 1, 100, whole=True)
        check_number(
            "model.trees", self.trees, 1, 1000 if self.name == "hierarchical" else 1, whole=True
        )
        if self.name == "policy" and (self.width, self.layers) != (core.POLICY_WIDTH, 1):
            raise InputError(f"model=policy has one hidden layer of width {core.POLICY_WIDTH}")
        if self.name == "ascent" and (self.width, self.layers) != (1, 1):
            raise InputError("model=ascent has one size: leave out model.width and model.layers")

    @property
    def restarts_ascent(self) -> bool:
        """Whether it hands the solver multipliers to start from. The others steer its steps."""
        return self.name not in ("policy", "ascent")


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A network's weights, ready to be passed to `hkdist.solve` or asked for multipliers."""

    architecture: Architecture
    weights: Weights
    trained_on: frozenset[str] = frozenset()
    """The identities of the instances that it was trained or chosen on; see `fingerprints`."""

    def __repr__(self) -> str:
        return f"Model({self.architecture})"

    @property
    def is_native(self) -> bool:
        """Whether the core runs it."""
        return self.architecture.name in NATIVE

    def looking_at(self, trees: int) -> "Model":
        """The same model, cut short after this many 1-trees. 1 is a single shot."""
        check_number("trees", trees, 1, self.architecture.trees, whole=True)
        return replace(self, architecture=replace(self.architecture, trees=trees))

    def native_policy(self) -> core.Policy | None:
        """The search policy in the core's form; None for any other kind."""
        return core.Policy(self.weights) if self.architecture.name == "policy" else None

    def native_ascent(self) -> core.RuleWeights | None:
        """The ascent model in the core's form; None for any other kind."""
        return (
            core.RuleWeights(self.weights["rule"]) if self.architecture.name == "ascent" else None
        )

    def native_guide(self, instance: Instance) -> core.MultiplierModel | None:
        """The network for multipliers in the core's form; None for a policy or an ascent model."""
        if not (self.architecture.restarts_ascent and self.is_native):
            return None
        if self.architecture.name == "egat":
            usable = instance.size <= core.MOST_MODEL_CITIES
            spots = positions(instance) if usable else np.zeros((0, 2), np.float32)
            return core.attention_model(self.weights, spots)
        return core.hierarchical_model(self.weights, self.architecture.trees)

    def predict(self, instance: Any) -> Floats:
        """One multiplier a city, in the instance's own units."""
        instance = as_instance(instance)
        check_symmetric(instance)
        name = self.architecture.name
        if name in DENSE and instance.size > core.MOST_MODEL_CITIES:
            raise InputError(f"model={name} takes at most {core.MOST_MODEL_CITIES:,} cities")
        return self._multipliers(instance)

    def _multipliers(self, instance: Instance) -> Floats:
        if not self.is_native:
            raise InputError("this model runs in PyTorch: load it with hkdist.load_model")
        if self.architecture.name == "ascent":
            root = RecordedRoot(instance)
            return root.multipliers(root.climb(self.weights["rule"]))
        guide = self.native_guide(instance)
        if guide is None:
            raise InputError(
                "a search policy gives no multipliers; pass it to hkdist.solve as model"
            )
        scaled = in_core(instance)
        return guide.predict(scaled.problem) * scaled.unit

    def warm_up(self) -> None:
        """Does any slow work that the first prediction would do. The core needs none."""

    def fingerprint(self) -> str:
        """A hash of the architecture and the weights."""
        digest = hashlib.sha256(repr(self.architecture).encode())
        if self.architecture.arguments:
            digest.update(repr(self.architecture.arguments).encode())
        for name in sorted(self.weights):
            digest.update(self.weights[name].tobytes())
        return digest.hexdigest()

    def save(self, path: Path | str, **facts: Any) -> None:
        """Writes a model file, with any further facts in its header."""
        storage.save_arrays(Path(path), "model", self.header() | facts, self.weights)

    def header(self) -> dict[str, Any]:
        """All but the weights, as a file holds it."""
        architecture = {key: value for key, value in asdict(self.architecture).items() if value}
        return {"architecture": architecture, "trained_on": sorted(self.trained_on)}

    @classmethod
    def from_header(cls, header: dict[str, Any], weights: Weights) -> "Model":
        """The inverse of `header`."""
        trained_on = frozenset(header.get("trained_on", ()))
        return cls(Architecture(**header["architecture"]), weights, trained_on)

    @classmethod
    def load(cls, path: Path) -> "Model":
        """From a model file, or the best model in a training checkpoint."""
        header, arrays = storage.load_arrays(path, "model", "checkpoint")
        if header["kind"] == "checkpoint":
            arrays = {key[5:]: value for key, value in arrays.items() if key.startswith("best/")}
        try:
            model = cls.from_header(header, arrays)
            model.native_guide(Instance.from_points([[0, 0], [1, 0], [0, 1]]))
            model.native_policy()
            model.native_ascent()
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"{path}: the model is damaged ({error})") from None
        return model
