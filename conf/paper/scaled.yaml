# The same experiments in about 20 minutes on two cores. In one minute the paper's optimiser gets
# nowhere near its four-hour result, so the networks train by hkdist's default schedule.
train:
  - train.minutes=1
  - train.optimiser=muon
  - train.schedule=cosine
  - train.learning_rate=4e-3
  - train.validate_every=100
  - data.train=20
  - data.validation=5
sweep: [train.minutes=0.5, data.train=10]
evaluate: [solver.time_limit=1, evaluate.optimum_time_limit=10]
instances: 20
hard_instances: 6
