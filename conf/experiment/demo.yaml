# @package _global_
# Under a minute of training on the paper's clustered set, for `make demo`.
defaults:
  - override /data: clustered100

data:
  train: 20
  validation: 10
train:
  steps: 300
  validate_every: 100
tracking:
  model_name: demo
