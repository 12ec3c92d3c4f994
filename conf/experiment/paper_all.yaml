# @package _global_
# The paper's model for all five sets together.
defaults:
  - paper
  - override /data: all
