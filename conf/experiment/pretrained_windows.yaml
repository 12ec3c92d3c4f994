# @package _global_
# Makes hkdist/pretrained/windows.npz.
defaults:
  - override /data: windows
  - override /model: windows

train:
  steps: 6000
  validate_every: 1000
  batch_size: 8
  shard_size: 8
  learning_rate: 2e-3
  fresh_share: 1
tracking:
  model_name: pretrained-windows
