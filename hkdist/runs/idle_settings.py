"""Tells, once for a run, which of its solver switches have no effect."""

import logging
from collections.abc import Mapping
from typing import Any

from hkdist.runs.config import EvaluateConfig, TrainConfig
from hkdist.solver.hooks import MULTIPLIERS, POLICY, by_role
from hkdist.solver.idle_switches import changed_switches, idle_switches

_log = logging.getLogger(__name__)


def warn_for_training(config: TrainConfig) -> None:
    """A training uses the solver only for its rollouts, and a policy's run with no model."""
    if not config.has_subgraphs and config.model.kind.role != POLICY:
        for switch in changed_switches(config.solver):
            _log.warning(
                "warning: solver.%s has no effect: it needs a training with rollouts, "
                "so train.subgraphs above 0 and a model other than ascent",
                switch,
            )
        return
    for message in idle_switches(config.solver, {config.model.kind.role} & {MULTIPLIERS}).values():
        _log.warning("warning: solver.%s", message)


def warn_for_evaluation(config: EvaluateConfig, models: Mapping[str, Any]) -> None:
    """A change to the run's solver need act in only one of the arms that inherit it."""
    arms = [arm for arm in config.described_arms() if arm.name in models]
    idle = {arm.name: idle_switches(arm.solver, by_role(models[arm.name])) for arm in arms}
    for switch in changed_switches(config.solver):
        shared = (config.solver.name, getattr(config.solver, switch))
        heirs = [arm for arm in arms if (arm.solver.name, getattr(arm.solver, switch)) == shared]
        messages = [idle[arm.name].pop(switch, None) for arm in heirs]
        if messages and all(messages):
            _log.warning("warning: solver.%s", min(map(str, messages), key=len))
    for name, own in idle.items():
        for message in own.values():
            _log.warning("warning: in the arm %s, %s", name, message)
