# @package _global_
# The paper's Table 2: from the optimum.
defaults:
  - override /solver: paper

solver:
  time_limit: 1800
evaluate:
  upper_bound: optimum
