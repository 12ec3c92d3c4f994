# @package _global_
# No search: the share of the gap that each model's multipliers close, and the time that they take.
evaluate:
  search: false
