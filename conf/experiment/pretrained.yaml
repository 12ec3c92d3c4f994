# @package _global_
# Makes hkdist/pretrained/multipliers.npz.
defaults:
  - override /data: mixed

data:
  fresh_scales: [100, 0, 100, 45]  # at 45, costs tie as they do among 1,000 cities at 100
model:
  layers: 8
train:
  steps: 13000
  validate_every: 1000
  learning_rate: 3e-3
tracking:
  model_name: pretrained
