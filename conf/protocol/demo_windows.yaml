# @package _global_
# The last evaluation of `make demo`: the default solver without and with the new network.
defaults:
  - override /data: dumas40w120

model_uri: models:/demo-windows/latest
data:
  test: 60
ray:
  workers: 1  # so that the arms do not slow each other down
solver:
  time_limit: 2
evaluate:
  upper_bound: none
  brief: true
  arms:
    unlearned: {}
    learned:
      model: ${model_uri}
  note: |-
    The default solver on unseen instances with time windows, without a model and with the network
    that was just trained. Times include the network's. The speed-up is a geometric mean with its
    95% interval; above 1 is faster, and an interval that holds 1 shows no difference.
