# @package _global_
# Makes hkdist/pretrained/multipliers.npz.
defaults:
  - override /data: mixed

data:
  fresh_scales: [100, 0]  # costs with many ties, and true distances
train:
  steps: 7500
  validate_every: 750
tracking:
  model_name: pretrained
