# @package _global_
# The default solver under time windows and precedences, without a model and with one.
defaults:
  - override /data: windows

model_uri: pretrained-windows
solver:
  time_limit: 10
evaluate:
  upper_bound: none
  arms:
    unlearned: {}
    learned:
      model: ${model_uri}
      model_class: ${model_class}
