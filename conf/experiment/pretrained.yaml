# @package _global_
# Makes hkdist/pretrained/multipliers.npz.
defaults:
  - override /data: mixed

data:
  fresh_scales: [100, 45, 100, 0, 45]  # at 45, costs tie as they do among 1,000 cities at 100
model:
  layers: 8
train:
  steps: 13500
  validate_every: 1500
  learning_rate: 1.8e-3
  fresh_share: 0.95
  refresh_every: 4000
tracking:
  model_name: pretrained
