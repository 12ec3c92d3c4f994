#!/usr/bin/env bash
# Lets Optuna search for the learning rate. It needs `pip install ".[sweeps]"`.
# Further arguments are passed on, such as data=clustered100 or hydra.sweeper.n_trials=20.
set -euo pipefail

python -m hkdist.train --multirun hydra/sweeper=optuna \
    hydra.sweeper.direction=maximize hydra.sweeper.n_trials=8 hydra.sweeper.n_jobs=1 \
    'train.learning_rate=tag(log, interval(1e-4, 3e-2))' train.steps=100 "$@"
