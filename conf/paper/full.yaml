# The paper's protocol, for `python -m hkdist.reproduce`. The experiment and protocol
# groups hold its budgets, so nothing is overridden.
train: []
sweep: []
evaluate: []
instances: 50
hard_instances: 6
