defaults:
  - evaluate_schema
  - hydra_quiet
  - _self_
  - data: random100
  - solver: fast
  - ray: local
  - tracking: local
  - protocol: null
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

seed: 0
model_uri: null  # models:/NAME@best, pretrained, or a path; without one, only the HK arm runs
solver:
  time_limit: 60
evaluate:
  upper_bound: plus2  # or optimum, or none
  optima: null        # a CSV with the columns file and optimum; else our solver finds them

hydra:
  help:
    app_name: python -m hkdist.evaluate
