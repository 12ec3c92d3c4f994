# @package _global_
# The evaluation of `make demo`: the paper's solver with and without a model, beside our own.
defaults:
  - override /data: clustered100
  - override /solver: paper

model_uri: models:/demo/latest
data:
  test: 12
solver:
  time_limit: 1
evaluate:
  arms:
    hk: {}
    gnn: {}
    reset: {}
    momentum: {solver: {ascent: momentum, cluster_steps: true}}
    fast: {solver: fast}
  note: |-
    HK is the paper's solver alone and GNN+HK the same with the model: the more edges filtered and
    the smaller the gap left after a second, the better, and the reset control shows what asking a
    model that knows nothing would do. The arm momentum is the paper's solver with a better ascent
    and no model: only what the model gains over that arm needs learning. The arm fast is hkdist's
    default solver, with no model.
