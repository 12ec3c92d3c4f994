# @package _global_
# The paper's Table 1: from an upper bound 2% above the optimum.
defaults:
  - override /solver: paper

solver:
  time_limit: 1800
evaluate:
  upper_bound: plus2
