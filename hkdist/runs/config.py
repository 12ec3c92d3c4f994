"""The typed schemas of conf/. docs/configuration.md describes every key."""

from dataclasses import dataclass, field
from importlib.util import find_spec

from hkdist.datasets.splits import DataConfig
from hkdist.distributed.runtime import RayConfig
from hkdist.errors import InputError
from hkdist.learning.model import Architecture
from hkdist.settings import check_choice, check_number, check_positive
from hkdist.solver.options import SolverOptions
from hkdist.tracking.client import TrackingConfig

DEFAULT_STEPS = 1000
ARMS = {"hk": "HK", "gnn": "GNN+HK", "reset": "reset control"}


@dataclass(kw_only=True)
class Schedule:
    """The `train` keys: the budget, the batches and the optimiser."""

    steps: int | None = None
    minutes: float | None = None
    batch_size: int = 8
    shard_size: int = 4
    optimiser: str = "muon"
    learning_rate: float = 4e-3
    schedule: str = "cosine"
    gradient_clip: float | None = 1.0
    fresh_share: float = 0.875
    subgraphs: int = 10
    refresh_every: int | None = 4000
    validate_every: int = 250
    log_every: int = 10
    checkpoint_seconds: float = 30.0

    def __post_init__(self) -> None:
        if self.steps is None and self.minutes is None:
            self.steps = DEFAULT_STEPS
        for name in (
            "steps",
            "batch_size",
            "shard_size",
            "refresh_every",
            "validate_every",
            "log_every",
        ):
            if getattr(self, name) is not None:
                check_number(f"train.{name}", getattr(self, name), 1, whole=True)
        for name in ("minutes", "learning_rate", "gradient_clip"):
            if getattr(self, name) is not None:
                check_positive(f"train.{name}", getattr(self, name))
        check_choice("train.optimiser", self.optimiser, ("muon", "adam"))
        check_choice("train.schedule", self.schedule, ("cosine", "constant"))
        check_number("train.fresh_share", self.fresh_share, 0, 1)
        check_number("train.subgraphs", self.subgraphs, 0, 10_000, whole=True)
        check_number("train.checkpoint_seconds", self.checkpoint_seconds, 0)


@dataclass(kw_only=True)
class Protocol:
    """The `evaluate` keys: the arms, and the upper bound that they start from."""

    arms: list[str] | None = None
    upper_bound: str | None = "plus2"
    optima: str | None = None
    optimum_time_limit: float = 300.0
    split: str = "test"

    def __post_init__(self) -> None:
        self.upper_bound = self.upper_bound or "none"
        check_choice("evaluate.upper_bound", self.upper_bound, ("plus2", "optimum", "none"))
        check_choice("evaluate.split", self.split, ("test", "validation", "train"))
        check_positive("evaluate.optimum_time_limit", self.optimum_time_limit)
        for arm in self.arms or ():
            check_choice("each of evaluate.arms", arm, ARMS)
        if self.arms is not None and (not self.arms or len(set(self.arms)) < len(self.arms)):
            raise InputError("evaluate.arms must list one or more arms, each once")


@dataclass(kw_only=True)
class RunConfig:
    """The keys that a training and an evaluation share."""

    data: DataConfig
    solver: SolverOptions = field(default_factory=SolverOptions)
    ray: RayConfig = field(default_factory=RayConfig)
    tracking: TrackingConfig = field(default_factory=TrackingConfig)
    seed: int = 0
    output_dir: str = "runs"
    resume: str | None = None

    def __post_init__(self) -> None:
        check_number("seed", self.seed, 0, 2**32 - 1, whole=True)


@dataclass(kw_only=True)
class TrainConfig(RunConfig):
    """Every setting of `python -m hkdist.train`."""

    model: Architecture = field(default_factory=Architecture)
    train: Schedule = field(default_factory=Schedule)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.model.name == "egat" and find_spec("dgl") is None:
            raise InputError(
                "training model=egat needs DGL, which has wheels for Python 3.11 and 3.12"
            )


@dataclass(kw_only=True)
class EvaluateConfig(RunConfig):
    """Every setting of `python -m hkdist.evaluate`."""

    model_uri: str | None = None
    evaluate: Protocol = field(default_factory=Protocol)

    def __post_init__(self) -> None:
        super().__post_init__()
        if "gnn" in self.arms and not self.model_uri:
            raise InputError("the gnn arm needs model_uri, such as models:/NAME@best or pretrained")

    @property
    def arms(self) -> list[str]:
        """The names of the arms that will run."""
        return self.evaluate.arms or (list(ARMS) if self.model_uri else ["hk"])
