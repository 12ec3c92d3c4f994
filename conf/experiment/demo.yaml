# @package _global_
# Half a minute of training, for `make demo`.
data:
  train: 20
  validation: 10
train:
  steps: 400
  validate_every: 100
tracking:
  model_name: demo
