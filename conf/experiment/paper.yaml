# @package _global_
# The paper's training: 100 fixed instances with 10 search nodes each, for up to 4 hours.
defaults:
  - override /model: egat
  - override /solver: paper

train:
  minutes: 240
  optimiser: adam
  learning_rate: 1e-3
  schedule: constant
  gradient_clip: null
  fresh_share: 0.0
  subgraphs: 10
  refresh_every: null
