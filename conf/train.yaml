defaults:
  - train_schema
  - hydra_quiet
  - _self_
  - data: random100
  - model: hierarchical
  - solver: fast
  - ray: local
  - tracking: local
  - experiment: null
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

seed: 0
train:
  steps: null    # with neither budget: 1000 steps; with both: whichever ends first
  minutes: null

hydra:
  help:
    app_name: python -m hkdist.train
