# @package _global_
# Makes hkdist/pretrained/ascent.npz.
defaults:
  - override /data: mixed
  - override /model: ascent

data:
  sets: [random2000, clustered2000, towns2000, towns1600, board2000]
  scale: 0
  train: 24
  validation: 2
train:
  steps: 900
  batch_size: 2
  shard_size: 1
  optimiser: adam
  learning_rate: 1e-2
  fresh_share: 1
  validate_every: 300
tracking:
  model_name: ascent
