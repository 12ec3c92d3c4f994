# @package _global_
# Trains the rule in hkdist/pretrained/ascent.npz.
defaults:
  - override /data: mixed
  - override /model: ascent

data:
  sets: [random2000, clustered2000, towns2000, towns1600, board2000]
  scale: 0
  train: 1  # every example is fresh
  validation: 2
train:
  steps: 400
  batch_size: 4
  shard_size: 2
  optimiser: adam
  learning_rate: 2e-2
  fresh_share: 1
  validate_every: 100
tracking:
  model_name: ascent
