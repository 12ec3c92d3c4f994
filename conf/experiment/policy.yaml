# @package _global_
# Makes hkdist/pretrained/policy.npz.
defaults:
  - override /data: mixed
  - override /model: policy

data:
  sets: [random200, clustered200, random300]
  scale: 300
  train: 150
  validation: 30
train:
  steps: 5000
  batch_size: 512
  optimiser: adam
  learning_rate: 1e-2
  subgraphs: 20  # the nodes of each rollout
  validate_every: 1000
  log_every: 50
tracking:
  model_name: policy
