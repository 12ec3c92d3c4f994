"""Fine-tunes the pretrained model with one of PyTorch's optimisers, and then solves with it."""

import sys

import numpy as np

import hkdist
from hkdist.train import train

trained = train(
    "train.start_from=pretrained",
    "train.optimiser=AdamW",
    "train.optimiser_arguments.weight_decay=0.01",
    "train.learning_rate=1e-4",
    "train.steps=10",
    *sys.argv[1:],
)
print(trained.summary)
print(hkdist.solve(np.random.default_rng(0).random((50, 2)), model=trained.model).status)
