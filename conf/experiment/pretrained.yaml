# @package _global_
# Makes hkdist/pretrained/multipliers.npz.
defaults:
  - override /data: mixed

data:
  fresh_scales: [100, 0]  # costs with many ties, and true distances
model:
  layers: 8
train:
  steps: 7000
  validate_every: 1000
  learning_rate: 3e-3
tracking:
  model_name: pretrained
