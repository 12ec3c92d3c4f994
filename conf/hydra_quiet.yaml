# Runs keep their own uniquely named folders under output_dir, so Hydra writes none.
defaults:
  - _self_

hydra:
  output_subdir: null
  run:
    dir: .
  sweep:
    dir: ${output_dir}/sweeps
    subdir: .
