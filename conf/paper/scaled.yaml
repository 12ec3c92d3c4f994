# The same experiments in about 20 minutes on two cores.
train: [train.minutes=1, data.train=20, data.validation=5, train.validate_every=100]
sweep: [train.minutes=0.5, data.train=10]
evaluate: [solver.time_limit=1, evaluate.optimum_time_limit=10]
instances: 20
hard_instances: 6
