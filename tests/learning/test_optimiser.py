"""The optimiser against the formulas, written out in NumPy."""

import numpy as np
import pytest
import torch

from hkdist.learning import optimiser
from hkdist.learning.checkpoints import Checkpoint


def start(weights):
    weights = np.array(weights, np.float32)
    zeros = np.zeros_like(weights)
    return Checkpoint(
        step=0,
        seconds=0,
        weights=weights,
        first_moment=zeros,
        second_moment=zeros,
        best=None,
        best_step=0,
        best_score=0,
    )


@pytest.mark.parametrize("clip", [None, 1.0])
def test_adam_follows_its_formula(clip):
    state, weights, first, second = start([1, -2]), np.array([1.0, -2.0]), 0, 0
    for step, gradient in enumerate(np.array([[3, 4], [0.1, -0.2], [-12, 5]], np.float32), 1):
        state = optimiser.take_step(state, gradient, 0.1, clip)
        if clip:
            gradient = gradient / max(1, np.linalg.norm(gradient))
        first, second = 0.9 * first + 0.1 * gradient, 0.99 * second + 0.01 * gradient**2
        weights -= 0.1 * first / (1 - 0.9**step) / np.sqrt(second / (1 - 0.99**step))
        assert state.step == step and state.weights == pytest.approx(weights, abs=1e-5)


def test_muon_moves_a_matrix_about_equally_along_each_singular_direction():
    layer = torch.nn.Linear(8, 8)
    gradient = np.random.default_rng(0).normal(size=72).astype(np.float32)
    before = start(np.zeros(72))
    after = optimiser.take_step(before, gradient, 0.01, None, optimiser.hidden_matrices(layer))
    left, _, right = np.linalg.svd(gradient[:64].reshape(8, 8))
    moved = left.T @ after.weights[:64].reshape(8, 8) @ right.T / (-6 * 0.01)
    assert moved == pytest.approx(np.diag(moved.diagonal()), abs=1e-3)
    assert moved.diagonal() == pytest.approx(np.ones(8), abs=0.35)
    assert after.weights[64:] == pytest.approx(-0.01 * np.sign(gradient[64:]))  # Adam, for the bias
    assert not before.weights.any()


@pytest.mark.parametrize(
    ("schedule", "step", "progress", "rate"),
    [
        ("constant", 0, 0.9, 2),
        ("cosine", 14, 0, 1),
        ("cosine", 99, 1 / 3, 1.5),
        ("cosine", 99, 1, 0),
    ],
)
def test_the_learning_rate(schedule, step, progress, rate):
    assert optimiser.learning_rate(2, schedule, step, progress) == pytest.approx(rate)
