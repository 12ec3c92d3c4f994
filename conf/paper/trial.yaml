# For `python -m hkdist.reproduce trial`: each network trains until its validation curve is flat,
# or for 30 minutes.
train: [train.minutes=30]
networks:
  # One graph a step. Its patience is 16 passes over the 1,100 training graphs.
  printed: [experiment=as_printed, train.validate_every=550, train.patience=17600]
  # Eight graphs a step, and about as many graphs of patience.
  egat:
    - train.optimiser=muon
    - train.schedule=cosine
    - train.learning_rate=4e-3
    - train.validate_every=100
    - train.patience=2200
sweep: []
evaluate: [solver.time_limit=5, evaluate.optimum_time_limit=30]
evaluate_100: [solver.time_limit=10]
instances: 20
hard_instances: 4
