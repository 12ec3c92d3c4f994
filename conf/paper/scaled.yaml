# The same experiments in about an hour on two cores.
train: [train.minutes=null, train.validate_every=100, data.train=20, data.validation=5]
networks:
  printed: [experiment=as_printed, train.steps=600]
  # In so few steps the paper's optimiser gets nowhere, so these two train by hkdist's own schedule.
  egat: [train.steps=200, train.optimiser=muon, train.schedule=cosine, train.learning_rate=4e-3]
  hierarchical:
    - model=hierarchical
    - train.steps=150
    - train.optimiser=muon
    - train.schedule=cosine
    - train.learning_rate=4e-3
    - train.gradient_clip=1
sweep: [train.steps=100, data.train=6]
evaluate: [solver.time_limit=2, evaluate.optimum_time_limit=10]
evaluate_100: [solver.time_limit=30]
instances: 8
hard_instances: 4
