# @package _global_
# The paper's network and training exactly as printed. Choose the set with data=...
defaults:
  - paper
  - override /model: paper

train:
  optimiser: torch.optim.Adam
  batch_size: 1
  relative_loss: false
