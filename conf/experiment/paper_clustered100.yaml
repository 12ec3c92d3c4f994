# @package _global_
# The paper's model for this set.
defaults:
  - paper
  - override /data: clustered100
