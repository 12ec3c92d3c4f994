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
from hkdist.formats.objects import as_instance, unstacked
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats
from hkdist.learning.kinds import KINDS, Kind
from hkdist.settings import check_choice, check_number
from hkdist.solver.hooks import ASCENT, MULTIPLIERS, POLICY, WINDOWS, OwnModel
from hkdist.solver.recorded_root import RecordedRoot

Weights = dict[str, NDArray[np.float32]]


@dataclass(kw_only=True)
class Architecture:
    """The `model` keys: which network to build, and its size."""

    name: str = "hierarchical"
    width: int = 32
    layers: int = 6
    trees: int = 10
    """How many 1-trees the network looks at, the one at multipliers zero included. Under
    windows, its rounds."""
    # Not in the repr, which the fingerprints in stored runs were taken from.
    target: str | None = field(default=None, repr=False)
    """The class of a custom network. In a model file it is only a note, and is never imported."""
    arguments: dict[str, Any] = field(default_factory=dict, repr=False)
    """For the constructor of a custom network."""

    def __post_init__(self) -> None:
        check_choice("model.name", self.name, KINDS)
        if not self.kind.builder and not self.target:
            raise InputError(f"model={self.name} needs model._target_, a class such as mine.Net")
        if self.kind.builder and (self.target or self.arguments):
            raise InputError("model._target_ needs model=custom, or model=custom_windows")
        check_number("model.width", self.width, 1, 4096, whole=True)
        check_number("model.layers", self.layers, 1, 100, whole=True)
        check_number("model.trees", self.trees, 1, self.kind.most_trees, whole=True)
        if self.kind.fixed_size not in (None, (self.width, self.layers)):
            raise InputError(
                f"model={self.name} has one size: leave out model.width and model.layers"
            )

    @property
    def kind(self) -> Kind:
        """Its row in the table of kinds."""
        return KINDS[self.name]


@dataclass(frozen=True, eq=False, repr=False)
class Model(OwnModel):
    """A network's weights, ready to be passed to `hkdist.solve` or asked for multipliers."""

    architecture: Architecture
    weights: Weights
    trained_on: frozenset[str] = frozenset()
    """The identities of the instances that it was trained or chosen on; see `fingerprints`."""
    source_digest: str | None = field(default=None, kw_only=True)
    """Of a custom network's class, as it was in training."""

    def __repr__(self) -> str:
        return f"Model({self.architecture})"

    @property
    def role(self) -> str:
        """What it gives the search."""
        return self.architecture.kind.role

    @property
    def is_native(self) -> bool:
        """Whether the core runs it."""
        return self.architecture.kind.native is not None

    def looking_at(self, trees: int) -> "Model":
        """The same model, cut short after this many 1-trees or rounds. 1 is a single shot."""
        check_number("trees", trees, 1, self.architecture.trees, whole=True)
        return replace(self, architecture=replace(self.architecture, trees=trees))

    def native(self, instance: Instance | None) -> Any:
        """The model in the core's form; None if it runs in PyTorch."""
        native = self.architecture.kind.native
        return native(self, instance) if native else None

    def native_policy(self) -> core.Policy | None:
        """The same, but None for any other role than a policy."""
        return self.native(None) if self.role == POLICY else None

    def native_guide(self, instance: Instance) -> core.MultiplierModel | None:
        """The same, but None for any other role than multipliers."""
        return self.native(instance) if self.role == MULTIPLIERS else None

    def predict(self, instance: Any) -> Floats:
        """One multiplier a city, in the instance's own units. A stack [B, N, 2] gives [B, N]."""
        if stack := unstacked(instance):
            return np.stack([self.predict(one) for one in stack])
        instance, name, kind = as_instance(instance), self.architecture.name, self.architecture.kind
        kind.relaxation.check(instance)
        if instance.size > kind.most_cities:
            raise InputError(f"model={name} takes at most {kind.most_cities:,} cities")
        return self._multipliers(instance)

    def _multipliers(self, instance: Instance) -> Floats:
        if not self.is_native:
            raise InputError("this model runs in PyTorch: load it with hkdist.load_model")
        if self.role == POLICY:
            raise InputError(
                "a search policy gives no multipliers; pass it to hkdist.solve as model"
            )
        if self.role == ASCENT:
            root = RecordedRoot(instance)
            return root.multipliers(root.climb(self.weights["rule"]))
        return self.architecture.kind.relaxation.predict(self.native(instance), instance)

    def warm_up(self) -> None:
        """Does any slow work that the first prediction would do."""
        if self.role == WINDOWS:
            self.native(None)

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
        source = {"source_digest": self.source_digest} if self.source_digest else {}
        return {"architecture": architecture, "trained_on": sorted(self.trained_on), **source}

    @classmethod
    def from_header(cls, header: dict[str, Any], weights: Weights) -> "Model":
        """The inverse of `header`."""
        trained_on = frozenset(header.get("trained_on", ()))
        architecture = Architecture(**header["architecture"])
        return cls(architecture, weights, trained_on, source_digest=header.get("source_digest"))

    @classmethod
    def load(cls, path: Path) -> "Model":
        """From a model file, or the best model in a training checkpoint."""
        header, arrays = storage.load_arrays(path, "model", "checkpoint")
        if header["kind"] == "checkpoint":
            arrays = {key[5:]: value for key, value in arrays.items() if key.startswith("best/")}
        try:
            model = cls.from_header(header, arrays)
            model.native(Instance.from_points([[0, 0], [1, 0], [0, 1]]))
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"{path}: the model is damaged ({error})") from None
        return model
