# @package _global_
# Under a minute of training on instances with time windows, for `make demo`.
defaults:
  - override /data: dumas40w120
  - override /model: windows

data:
  train: 1
  validation: 20
train:
  steps: 300
  minutes: 0.75
  validate_every: 100
  learning_rate: 3e-3
  fresh_share: 1
tracking:
  model_name: demo-windows
