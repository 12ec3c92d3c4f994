"""The typed schemas of conf/. docs/configuration.md describes every key."""

from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any

from hkdist.datasets.splits import DataConfig
from hkdist.distributed.runtime import RayConfig
from hkdist.errors import InputError
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.model import Architecture
from hkdist.runs.arms import ARMS, Arm, parse_arms
from hkdist.settings import check_choice, check_number, check_positive
from hkdist.solver.hooks import ASCENT, POLICY
from hkdist.solver.options import SolverOptions
from hkdist.tracking.client import TrackingConfig

DEFAULT_STEPS = 1000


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
    refresh_every: int | None = 500
    validate_every: int = 250
    log_every: int = 10
    checkpoint_seconds: float = 30.0
    start_from: str | None = None
    """A model to fine-tune: anything that `load_model` takes."""
    optimiser_arguments: dict[str, Any] = field(default_factory=dict)
    relative_loss: bool = True
    loss: dict[str, Any] = field(default_factory=dict)
    """The user's own: its `_target_`, and further keys for it."""
    patience: int | None = None
    """Ends the training once this many steps have brought no better validation score."""

    def is_flat(self, state: Checkpoint) -> bool:
        """Whether `patience` has run out. Only a step that was validated can tell."""
        if self.patience is None or state.step % self.validate_every:
            return False
        return state.step - state.best_step >= self.patience

    @property
    def has_own_optimiser(self) -> bool:
        """Whether the optimiser is one of hkdist's two, and not a PyTorch class."""
        return self.optimiser in ("muon", "adam") and not self.optimiser_arguments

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
            "patience",
        ):
            if getattr(self, name) is not None:
                check_number(f"train.{name}", getattr(self, name), 1, whole=True)
        for name in ("minutes", "learning_rate", "gradient_clip"):
            if getattr(self, name) is not None:
                check_positive(f"train.{name}", getattr(self, name))
        if self.optimiser == "muon" and self.optimiser_arguments:
            raise InputError("train.optimiser_arguments needs a train.optimiser other than muon")
        if self.loss and not isinstance(self.loss.get("_target_"), str):
            raise InputError("train.loss needs train.loss._target_, a function such as mine.loss")
        if self.loss and not self.relative_loss:
            raise InputError("train.relative_loss has no effect on a train.loss of your own")
        check_choice("train.schedule", self.schedule, ("cosine", "constant"))
        check_number("train.fresh_share", self.fresh_share, 0, 1)
        check_number("train.subgraphs", self.subgraphs, 0, 10_000, whole=True)
        check_number("train.checkpoint_seconds", self.checkpoint_seconds, 0)


@dataclass(kw_only=True)
class Protocol:
    """The `evaluate` keys: the arms, and the upper bound that they start from."""

    arms: Any = None
    """A list of hk, gnn and reset, or a mapping from any names to the keys of an Arm."""
    upper_bound: str | None = "plus2"
    optima: str | None = None
    optimum_time_limit: float = 300.0
    split: str = "test"
    baseline: str | None = None
    seeds: Any = None
    """How many seeds to run, counted from `seed`; or a list of them."""
    score: str | None = None
    note: str | None = None
    brief: bool = False
    """Prints one short table in place of the whole report, which is still stored."""
    search: bool = True
    """False solves nothing, and measures the models' multipliers alone."""
    pdf: bool = False
    """Writes the plots as PDF too, which takes a second more."""

    def __post_init__(self) -> None:
        self.upper_bound = self.upper_bound or "none"
        check_choice("evaluate.upper_bound", self.upper_bound, ("plus2", "optimum", "none"))
        check_choice("evaluate.split", self.split, ("test", "validation", "train"))
        check_positive("evaluate.optimum_time_limit", self.optimum_time_limit)
        if isinstance(self.seeds, list) and self.seeds:
            for seed in self.seeds:
                check_number("each of evaluate.seeds", seed, 0, 2**32 - 1, whole=True)
        elif self.seeds is not None:
            check_number("evaluate.seeds", self.seeds, 1, 10_000, whole=True)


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
        if self.train.loss and self.model.kind.role in (ASCENT, POLICY):
            raise InputError(
                f"train.loss needs a network that gives multipliers, not model={self.model.name}"
            )
        if self.model.kind.needs_dgl and find_spec("dgl") is None:
            raise InputError(
                f"training model={self.model.name} needs DGL, "
                "which has wheels for Python 3.11 and 3.12"
            )

    @property
    def has_subgraphs(self) -> bool:
        """Whether it may train on search nodes, which rollouts give."""
        kind = self.model.kind
        can_roll_out = kind.role != ASCENT and kind.relaxation.extract_subgraphs is not None
        return can_roll_out and self.train.subgraphs > 0


@dataclass(kw_only=True)
class EvaluateConfig(RunConfig):
    """Every setting of `python -m hkdist.evaluate`."""

    model_uri: str | None = None
    evaluate: Protocol = field(default_factory=Protocol)
    model_class: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.described_arms()

    def described_arms(self) -> list[Arm]:
        """Each arm with its model and its solver settings, the baseline first."""
        given = self.evaluate.arms
        if given is None:
            given = list(ARMS) if self.model_uri else ["hk"]
        arms = parse_arms(given, self.solver, self.model_uri, self.model_class)
        baseline = self.evaluate.baseline or arms[0].name
        check_choice("evaluate.baseline", baseline, [arm.name for arm in arms])
        return sorted(arms, key=lambda arm: arm.name != baseline)

    @property
    def arms(self) -> list[str]:
        """The names of the arms that will run."""
        return [arm.name for arm in self.described_arms()]

    @property
    def seeds(self) -> list[int]:
        """The solver's seeds, each of which every arm runs on every instance."""
        given = self.evaluate.seeds
        if isinstance(given, list):
            return list(dict.fromkeys(given))
        return list(range(self.seed, self.seed + (given or 1)))
